using Multidrop.Drivers;
using Multidrop.Simulation;

namespace Multidrop.GrafSyteco;

/// <summary>
/// A panel that is master over a memory image. In each cycle it reads the call flags, the send buffer and the variables that it
/// watches, and writes its keys and status. On an S5 or DIGSYplus it owns the image, and runs a cycle before each read of it.
/// </summary>
public sealed class GrafSytecoImageSimulator : GrafSytecoPanelSimulator
{
    private const int MostReceived = 20;

    private readonly ImageLayout layout;
    private readonly Gateway gateway;
    private readonly CallFlags flags;
    private readonly Dictionary<(VariableKind Kind, int Handle), (Extent Extent, int? Value)> watched = [];
    private readonly Queue<CanFrame> received = [];
    private readonly Master master;
    private byte[] knownFlags;
    private long animatedSecond = -1;

    internal GrafSytecoImageSimulator(DeviceSetup setup, ImageLayout layout, MasterWire? wire, TimeProvider time)
        : base(setup, time)
    {
        (this.layout, gateway, flags, knownFlags) = (layout, new(layout), new(layout), new byte[layout.CallFlags.Length]);
        master = wire is null
            ? new ImageMaster(Gate, layout.SwapsBytes, Cycle)
            : new LineMaster(wire, setup.CharacterTime, this, new(time, Gate, Wake));
        foreach (var binding in Binding.Read(setup, DataType.I16).Values)
            Watch(VariableKind.Actual, binding.Handle, binding.IsWide);
    }

    /// <summary>Raised with each frame that the host has the panel send on its CAN bus.</summary>
    public event Action<CanFrame>? CanFrameSent;

    /// <summary>The pause between two cycles on a serial line.</summary>
    public TimeSpan CyclePause { get; set; } = TimeSpan.FromMilliseconds(50);

    /// <inheritdoc/>
    public override ProcessImage? Image => (master as ImageMaster)?.Image;

    /// <summary>
    /// Reads a variable in every cycle from now on, as a page that shows it would. Bound variables are watched from the start.
    /// </summary>
    public void Watch(VariableKind kind, int handle, bool has32Bits = false) =>
        Change(() => watched[(kind, handle)] = (layout.Variable(kind, handle, has32Bits ? 4 : 2), null));

    /// <summary>What the panel last read for a watched variable, with its sign; null if it has got nothing yet.</summary>
    public int? Shown(VariableKind kind, int handle) => Locked(() =>
    {
        master.CatchUp();
        return watched.GetValueOrDefault((kind, handle)).Value;
    });

    /// <summary>The operator enters a set point.</summary>
    public void EnterSetPoint(int handle, int value, bool has32Bits = false) => Change(() =>
        Write(layout.Variable(VariableKind.SetPoint, handle, has32Bits ? 4 : 2).Start, layout.ValueBytes(value, has32Bits)));

    /// <summary>A frame arrives on the panel's CAN bus. It keeps twenty for the host, and loses any more.</summary>
    public void ReceiveCanFrame(int identifier, ReadOnlySpan<byte> data)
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
        foreach (var (key, (extent, _)) in watched.ToList())
            Read(extent, bytes => watched[key] = (watched[key].Extent, layout.Value(bytes)));
    }

    internal void WriteKeys() => Write(layout.Keys.Start,
    [
        .. CallFlags.BytesOf(HeldKeys, layout.Keys.Length),
        .. layout.IsDigsy ? [.. layout.ValueBytes(this[1000], true), .. layout.ValueBytes(this[1001], true)] : Array.Empty<byte>(),
    ]);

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
