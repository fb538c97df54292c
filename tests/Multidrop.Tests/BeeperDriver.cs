using System.Text;
using Multidrop.Drivers;
using Multidrop.Simulation;

namespace Multidrop.Tests;

/// <summary>
/// A made-up protocol for the kinds of talk that Modbus lacks. Every frame is three letters and a semicolon: <c>Q..</c> is
/// answered by <c>A..</c>; <c>K..</c> is a report; <c>?..</c> is the device's question, which the host answers with <c>!..</c>.
/// </summary>
internal sealed class BeeperDriver : Driver
{
    public override string Name => "beeper";

    public override string Summary => "A made-up device";

    public override IReadOnlyList<Carrier> Carriers => [Carrier.Serial, Carrier.Tcp, Carrier.Image];

    public override IReadOnlyList<Setting> Settings => [BeeperProtocol.Greets, BeeperProtocol.IsMaster];

    public override IReadOnlyList<Type> Operations => [typeof(Script), typeof(Erase)];

    public static byte[] Frame(string letters) => Encoding.ASCII.GetBytes(letters + ";");

    public static string Letters(ReadOnlySpan<byte> frame) => Encoding.ASCII.GetString(frame).TrimEnd(';');

    public override DeviceProtocol CreateProtocol(DeviceSetup setup) => new BeeperProtocol(setup);

    public override Framing CreateFraming(IReadOnlyList<DeviceSetup> devices) => new BeeperFraming();

    public override DeviceClient CreateClient(DeviceHandle device) => new BeeperClient(device);

    public override IReadOnlyList<Simulator> CreateSimulators(IReadOnlyList<DeviceSetup> devices, TimeProvider time) =>
        [.. Enumerable.Repeat(new BeeperSimulator(time), devices.Count)];

    private sealed class BeeperFraming : Framing
    {
        public override string Name => "beeps";

        public override int MaxLength => 4;

        public override Cut Examine(ReadOnlySpan<byte> input, Reception reception) => input switch
        {
            { Length: < 4 } => Cut.Incomplete,
            [(byte)'A', _, _, (byte)';', ..] => Cut.Reply(4),
            [_, _, _, (byte)';', ..] => Cut.Report(4),
            _ => Cut.Noise(1),
        };
    }
}

internal sealed class Question(string letters, Effect effect = Effect.Read) : Request(BeeperDriver.Frame(letters), effect)
{
    public override int ReplyLength => 4;

    public override long Shape => letters[1];

    public override bool IsAnsweredBy(ReadOnlySpan<byte> reply) => reply[0] == 'A' && reply[1] == letters[1];
}

internal sealed class BeeperProtocol(DeviceSetup setup) : DeviceProtocol(setup)
{
    public static readonly Setting<bool> Greets = Setting.Switch("greets", false, "Whether it has an opening handshake.");
    public static readonly Setting<bool> IsMaster = Setting.Switch("is-master", false, "Whether it talks by itself.");

    public List<string> Reports { get; } = [];

    public bool SeemsAbsent { get; set; }

    public override TimeSpan? SilenceLimit => Setup.Get(IsMaster) ? 2.Seconds() : null;

    public override DataPoint Locate(string address) => new Value(new Slow());

    public override async ValueTask OpenAsync(Session session)
    {
        if (Setup.Get(Greets))
            await session.ExchangeAsync(new Question("Qhi"));
    }

    public override async ValueTask ProbeAsync(Session session)
    {
        await session.ExchangeAsync(new Question("Qpr"));
        if (SeemsAbsent)
            session.NoteAbsence("It still seems absent.");
    }

    public override void OnReport(ReadOnlySpan<byte> frame, bool mayBeLateReply)
    {
        var letters = BeeperDriver.Letters(frame);
        Reports.Add(letters == "Kxx" ? throw new InvalidOperationException("A driver's bug.") : letters);
        if (letters[0] == '?')
            Answer(BeeperDriver.Frame("!" + letters[1..]));
        else
            Raise("key-pressed", ("key", letters[1..]));
    }

    private sealed class Slow : Area
    {
        public override int MaxRead => 1;

        public override ValueTask<ReadOnlyMemory<byte>> ReadAsync(Session session, int start, int count) =>
            session.ExchangeAsync(new Question("Qva"));

        public override string Describe(int start, int count) => "value";

        public override (int Frames, int Bytes) Cost(int count) => (2, 8);
    }

    private sealed class Value(Area area) : DataPoint(area, 0, 1)
    {
        public override Reading Decode(ReadOnlySpan<byte> bytes) => Reading.Good((int)bytes[1]);
    }
}

[Operation("script", Effect.UnrepeatableWrite, "Runs a test's own sequence.")]
internal sealed record Script(Func<BeeperProtocol, Session, ValueTask> Steps, bool IsLocal = false)
    : Operation<BeeperProtocol, Done>
{
    protected internal override bool WorksOffline => IsLocal;

    protected override async ValueTask<Done> RunAsync(BeeperProtocol device, Session session)
    {
        await Steps(device, session);
        return default;
    }
}

[Operation("erase", Effect.Destructive, "Erases a page.")]
internal sealed record Erase(byte Page, bool Quietly = false, DayOfWeek Day = DayOfWeek.Monday, IReadOnlyList<int>? Spare = null)
    : Operation<BeeperProtocol, string>
{
    protected override async ValueTask<string> RunAsync(BeeperProtocol device, Session session)
    {
        await session.ExchangeAsync(new Question("Qer", Effect.Destructive));
        return FormattableString.Invariant($"{Page} {Quietly} {Day} {string.Join('+', Spare ?? [])}");
    }
}

internal sealed class BeeperClient(DeviceHandle device) : DeviceClient(device)
{
    public Task RunAsync(Func<BeeperProtocol, Session, ValueTask> steps, CancellationToken cancellation = default) =>
        CallAsync(new Script(steps), cancellation);

    public Task RunAsync(Script script, IProgress<Progress>? progress) => CallAsync(script, progress, default);

    public Task SendAsync(string letters, Effect effect = Effect.Read) =>
        RunAsync(async (_, session) => await session.ExchangeAsync(new Question(letters, effect)));
}

internal sealed class BeeperSimulator(TimeProvider time) : Simulator(time)
{
    private SimulatorPort? port;

    public List<string> Heard { get; } = [];

    /// <summary>What it sends on hearing a frame, in place of its usual answer.</summary>
    public Dictionary<string, string> Reactions { get; } = [];

    public void Say(string frames) => port?.Send(Encoding.ASCII.GetBytes(frames));

    protected internal override SimulatorReceiver Connect(SimulatorPort port)
    {
        this.port = port;
        return new Receiver(this);
    }

    private sealed class Receiver(BeeperSimulator device) : SimulatorReceiver
    {
        protected internal override void Receive(ReadOnlySpan<byte> bytes)
        {
            var letters = BeeperDriver.Letters(bytes);
            device.Heard.Add(letters);
            device.Say(device.Reactions.GetValueOrDefault(letters) ?? (letters[0] == 'Q' ? $"A{letters[1..]};" : ""));
        }
    }
}
