using Multidrop.Drivers;
using Multidrop.Simulation;

namespace Multidrop.GrafSyteco;

/// <summary>
/// A panel that is master over a memory image. In each cycle it reads the call flags, the send buffer and the variables that it
/// watches, and writes its keys and status. On an S5 or DIGSYplus it owns the image, and runs a cycle before each read of it.
/// </summary>
public sealed partial class GrafSytecoImageSimulator : GrafSytecoPanelSimulator
{
    private const int MostReceived = 20;

    private readonly ImageProtocol addresses;
    private readonly ImageLayout layout;
    private readonly Gateway gateway;
    private readonly CallFlags flags;
    private readonly Queue<CanFrame> received = [];
    private readonly Master master;
    private byte[] knownFlags;
    private long animatedSecond = -1;

    internal GrafSytecoImageSimulator(ImageProtocol addresses, MasterWire? wire, TimeProvider time)
        : base(addresses.Setup, time)
    {
        (this.addresses, layout) = (addresses, addresses.Layout);
        (gateway, flags, knownFlags) = (new(layout), new(layout), new byte[layout.CallFlags.Length]);
        master = wire is null
            ? new ImageMaster(Gate, layout.SwapsBytes, Cycle)
            : new LineMaster(wire, addresses.Setup.CharacterTime, this, new(time, Gate), Wake);
        watched.AddRange(addresses.Bound.Select(bound => bound.Extent));
    }

    /// <summary>Raised with each frame that the host has the panel send on its CAN bus.</summary>
    public event Action<CanFrame>? CanFrameSent;

    /// <summary>The pause between two cycles on a serial line.</summary>
    public TimeSpan CyclePause { get; set; } = TimeSpan.FromMilliseconds(50);

    /// <inheritdoc/>
    public override ProcessImage? Image => (master as ImageMaster)?.Image;

    /// <summary>
    /// A frame of up to eight bytes, with an identifier from 1 to 0x7FF, arrives on the panel's CAN bus. It keeps twenty for
    /// the host, and loses any more.
    /// </summary>
    public void ReceiveCanFrame(int identifier, ReadOnlyMemory<byte> data)
    {
        Values.Require("identifier", identifier, 1, 0x7FF);
        Values.Require("The number of bytes", data.Length, 0, 8);
        lock (Gate)
        {
            if (received.Count < MostReceived)
                received.Enqueue(new(identifier, data.ToArray()));
        }
    }

    internal void Cycle()
    {
        ReadCallFlags();
        ReadSendBuffer();
        ReadVariables();
        WriteKeys();
        FillReceiveBuffer();
        WriteStatus();
    }

    internal void ReadCallFlags() => Read(layout.CallFlags, block =>
    {
        foreach (var command in flags.Changes(knownFlags, block))
            Apply(command);
        knownFlags = block;
    });

    internal void ReadSendBuffer() => Read(layout.StatusWord(ImageLayout.SendBuffer, ImageLayout.BufferWords), buffer =>
    {
        if (layout.Word(buffer, 0) == 0)
            return;
        master.Add(new(() => Access.Write(layout.StatusWord(ImageLayout.SendBuffer).Start, layout.Bytes(0))), isNext: true);
        if (gateway.FrameIn(buffer) is { } frame)
            CanFrameSent?.Invoke(frame);
        else if (gateway.CommandIn(buffer) is { } command)
            Apply(command);
    });

    internal void ReadVariables()
    {
        foreach (var extent in watched.SelectMany(Pieces))
            Read(extent, bytes => bytes.CopyTo(shown, extent.Start));
    }

    internal void WriteKeys() => Write(layout.Keys.Start, KeyBlock());

    internal void WriteStatus() => master.Add(new(StatusWrite));

    internal void FillReceiveBuffer()
    {
        var handshake = layout.StatusWord(ImageLayout.ReceiveBuffer);
        Read(received.Count > 0 ? handshake : default, word =>
        {
            if (layout.Word(word, 0) == 0 && received.TryDequeue(out var frame))
            {
                master.Add(
                    new(() => Access.Write(handshake.Start, [.. layout.Bytes(0xFFFF), .. gateway.Encode(frame)])), isNext: true);
            }
        });
    }

    /// <inheritdoc/>
    protected override SimulatorReceiver? Connect(SimulatorPort port) => (master as LineMaster)?.Connect(port);

    /// <inheritdoc/>
    protected override void Animate(TimeSpan elapsed)
    {
        var second = (long)elapsed.TotalSeconds;
        if (second != animatedSecond && second % 4 == 0 && !layout.IsReserved(new(layout.BaseOf(VariableKind.SetPoint), 2)))
            Write(layout.BaseOf(VariableKind.SetPoint), layout.Bytes(60 + (int)(second % 20)));
        animatedSecond = second;
    }

    // A key that is let go before the next cycle is still seen.
    private protected override void OnKey(int key, bool isPressed)
    {
        if (master is LineMaster { IsConnected: true })
            WriteKeys();
    }

    private protected override int ParseKey(string key) =>
        addresses.HasS5Keypad ? S5Keypad.Find(Model, key) ?? throw S5Keypad.Lacks(key) : base.ParseKey(key);

    private protected override void PowerUp()
    {
        (Display, State, knownFlags) = (new(), PanelState.Idle, new byte[knownFlags.Length]);
        Array.Clear(shown);
        received.Clear();
        (master as LineMaster)?.Restart();
    }

    /// <summary>A long array, cut to what every protocol carries in one request.</summary>
    private static IEnumerable<Extent> Pieces(Extent whole) => Enumerable.Range(whole.Start, whole.Length)
        .Chunk(MasterWire.Fx.MostBytes).Select(piece => new Extent(piece[0], piece.Length));

    private byte[] KeyBlock() =>
    [
        .. CallFlags.BytesOf(HeldKeys, layout.Keys.Length),
        .. layout.IsDigsy ? [.. layout.ValueBytes(this[1000], true), .. layout.ValueBytes(this[1001], true)] : Array.Empty<byte>(),
    ];

    private void Wake() => (master as LineMaster)?.Wake();

    private Access StatusWrite()
    {
        var (status, (time, weekday)) = (Status, Clock);
        int[] clock = [time.Second, time.Minute, time.Hour, (int)weekday, time.Day, time.Month, time.Year, time.Year / 100];
        var words =
            layout.Bytes(status.Page, status.Message, (int)status.State, Pages.Union(PriorityPages).Count(), Messages.Count);
        return Access.Write(layout.Status.Start, [.. words, .. clock.Where(_ => layout.IsDigsy).Select(PanelClock.Bcd)]);
    }

    private void Read(Extent extent, Action<byte[]> use)
    {
        if (extent.Length > 0)
            master.Add(new(() => Access.Read(extent), use));
    }

    private void Write(int address, byte[] bytes)
    {
        if (bytes.Length > 0)
            master.Add(new(() => Access.Write(address, bytes)));
    }
}
