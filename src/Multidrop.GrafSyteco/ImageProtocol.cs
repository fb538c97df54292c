using Multidrop.Drivers;

namespace Multidrop.GrafSyteco;

/// <summary>A panel that is master over a memory image: what its blocks mean, wherever that memory is.</summary>
internal abstract class ImageProtocol : PanelProtocol
{
    private readonly CallFlags flags;
    private readonly ImagePoints points;
    private PanelStatus? status;
    private ulong keys;

    protected ImageProtocol(DeviceSetup setup, ImageLayout layout)
        : base(setup, DataType.I16)
    {
        (Layout, Gateway, flags) = (layout, new(layout), new(layout));
        points = new(this);
        foreach (var binding in Bindings.Values)
            Place(binding);
    }

    public ImageLayout Layout { get; }

    public Gateway Gateway { get; }

    /// <summary>The words of each bound actual value.</summary>
    public List<(Binding Binding, Extent Extent)> Bound { get; } = [];

    /// <summary>Whether the image is our own memory, so that using it needs no line.</summary>
    public abstract bool IsOurs { get; }

    public bool HasS5Keypad => Layout.IsS5 && Model.Number() is 71 or 77;

    protected TimeSpan GatewayTimeout => Setup.Get(ImageSettings.GatewayTimeout);

    protected Extent SendHandshake => Layout.StatusWord(ImageLayout.SendBuffer);

    protected Extent ReceiveHandshake => Layout.StatusWord(ImageLayout.ReceiveBuffer);

    public abstract ValueTask<byte[]> ReadAsync(Session session, Extent extent);

    public abstract ValueTask WriteAsync(Session session, int address, byte[] bytes, Effect effect);

    /// <summary>Puts the five words after the handshake into the send buffer, and waits until the panel has taken them.</summary>
    public abstract ValueTask PostAsync(Session session, byte[] content);

    public override DataPoint Locate(string address) => points.Locate(address);

    public override bool StaysInMemory(Telegram command) => IsOurs && flags.Cover(command);

    public override bool HasFlagFor(Telegram command) => flags.Touch(command);

    public override string? NameOfKey(int key) => HasS5Keypad ? S5Keypad.NameOf(key) : base.NameOfKey(key);

    public override void Check(Telegram command)
    {
        base.Check(command);
        if (!flags.Cover(command) && Gateway.Encode(command) is null)
        {
            throw MultidropException.Invalid(command.Code == Code.SetLed
                ? "That LED has no flag. Raise led-bytes, here and in the panel's project."
                : "Through this controller a panel takes only variables, pages, messages and the parameters 0 to 8.");
        }
    }

    public override async ValueTask SendAsync(Session session, Telegram command, Effect effect)
    {
        if (!flags.Cover(command) && Gateway.Encode(command) is { } content)
            await PostAsync(session, content);
        if (!flags.Touch(command))
            return;
        var before = await ReadAsync(session, Layout.CallFlags);
        byte[] after = [.. before];
        flags.Apply(command, after);

        // The controller's own program may use the other flags, so only what has changed is written.
        var unit = Layout.IsDigsy ? 2 : 1;
        bool Differs(int at) => at < after.Length && !after.AsSpan(at, unit).SequenceEqual(before.AsSpan(at, unit));
        for (var (start, end) = (0, 0); start < after.Length; start = end + unit)
        {
            for (end = start; Differs(end);)
                end += unit;
            if (end > start)
                await WriteAsync(session, Layout.CallFlags.Start + start, after[start..end], effect);
        }
    }

    public override async ValueTask<PanelStatus> ReadStatusAsync(Session session) =>
        StatusIn(await ReadAsync(session, Layout.StatusWord(0, 3)));

    public override ValueTask<ulong> ReadKeysAsync(Session session) => ReadBitmapAsync(session, Layout.Keys);

    public override ValueTask<ulong> ReadLedsAsync(Session session) => ReadBitmapAsync(session, Layout.Leds);

    protected static MultidropException BufferStaysFull() =>
        new(ErrorKind.Timeout,
            "The panel has not emptied the send buffer within gateway-timeout. Check that status is as in its project.");

    protected void ObserveStatus(ReadOnlySpan<byte> words)
    {
        var seen = StatusIn(words);
        if (seen != status)
            RaiseStatus(status = seen);
    }

    protected void ObserveKeys(ReadOnlySpan<byte> bytes)
    {
        var (before, now) = (keys, keys = CallFlags.Bitmap(bytes));
        Array.ForEach(PanelKeys.KeysIn(Model, before & ~now), key => RaiseKey(key, isPressed: false));
        Array.ForEach(PanelKeys.KeysIn(Model, now & ~before), key => RaiseKey(key, isPressed: true));
    }

    protected void RaiseFrameIn(ReadOnlySpan<byte> buffer)
    {
        if (Gateway.FrameIn(buffer) is { } frame)
            Raise("can-frame", ("identifier", frame.Identifier), ("data", Values.Hex(frame.Data.Span)));
    }

    private PanelStatus StatusIn(ReadOnlySpan<byte> words) =>
        new(Layout.Word(words, 0), Layout.Word(words, 1), null, PanelStatus.StateOf(Layout.Word(words, 2)));

    private async ValueTask<ulong> ReadBitmapAsync(Session session, Extent flags) =>
        flags.Length == 0 ? 0 : CallFlags.Bitmap(await ReadAsync(session, flags));

    private void Place(Binding binding)
    {
        try
        {
            var extent = Layout.Variable(VariableKind.Actual, binding.Handle, binding.IsWide ? 4 : 2);
            if (Bound.Exists(other => other.Extent.Overlaps(extent)))
                throw MultidropException.Invalid("It shares a word with its neighbour, for a value of 32 bits takes two handles.");
            Bound.Add((binding, extent));
        }
        catch (MultidropException mistake)
        {
            Setup.Refuse(PanelSettings.Variables.Name,
                FormattableString.Invariant($"The variable {binding.Handle} is wrong. {mistake.Reason}"));
        }
    }
}
