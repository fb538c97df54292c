namespace Multidrop.OmronNt.Tests;

/// <summary>
/// A terminal that is nothing but its words, and notes each change of the command words. The host reaches them as a process
/// image, or the terminal fetches and writes them over Host Link.
/// </summary>
internal sealed class BareTerminal : Simulator
{
    private readonly int commandBytes;
    private readonly int reportAt;
    private SimulatorPort? port;

    public BareTerminal(bool isBus, TimeProvider time)
        : base(time)
    {
        (commandBytes, reportAt, Image) = (isBus ? 4 : 8, isBus ? 4 : 16, new Words(this));
        Memory[reportAt] = 0x80;
    }

    public byte[] Memory { get; } = new byte[2000];

    public List<string> Commands { get; } = [];

    public override ProcessImage Image { get; }

    protected override SimulatorReceiver Connect(SimulatorPort port)
    {
        this.port = port;
        AskForCommand();
        return new Master(this);
    }

    private void AskForCommand() => port?.Send(Rig.Bytes(Rig.HostLink("@00RD00000004")), 5.Ms());

    private void Note(ReadOnlySpan<byte> command)
    {
        if (Commands.LastOrDefault() != Values.Hex(command))
            Commands.Add(Values.Hex(command));
    }

    private sealed class Master(BareTerminal terminal) : SimulatorReceiver
    {
        protected override void Receive(ReadOnlySpan<byte> bytes)
        {
            if (!bytes.StartsWith("@00RD00"u8))
            {
                terminal.AskForCommand();
                return;
            }

            terminal.Note(Hex.Parse(Rig.Text(bytes[7..23])));
            terminal.port?.Send(
                Rig.Bytes(Rig.HostLink("@00WD0008" + Convert.ToHexString(terminal.Memory, terminal.reportAt, 16))), 5.Ms());
        }
    }

    private sealed class Words(BareTerminal terminal) : ProcessImage
    {
        public override ValueTask ReadAsync(int offset, Memory<byte> bytes, CancellationToken cancellationToken)
        {
            terminal.Memory.AsMemory(offset, bytes.Length).CopyTo(bytes);
            return default;
        }

        public override ValueTask WriteAsync(int offset, ReadOnlyMemory<byte> bytes, CancellationToken cancellationToken)
        {
            bytes.CopyTo(terminal.Memory.AsMemory(offset));
            if (offset == 0)
                terminal.Note(terminal.Memory.AsSpan(0, terminal.commandBytes));
            return default;
        }
    }
}
