using Multidrop.Drivers;

namespace Multidrop.GrafSyteco;

/// <summary>What an address of a variable writes with.</summary>
[Operation("write-image", Effect.RepeatableWrite, "Writes bytes of the image.")]
internal sealed record WriteImage(int Address, byte[] Bytes, bool StaysInMemory) : Operation<ImageProtocol, Done>
{
    protected override bool WorksOffline => StaysInMemory;

    protected override void Check(ImageProtocol device)
    {
        foreach (var (binding, _) in device.Bound.Where(bound => bound.Extent.Overlaps(new(Address, Bytes.Length))))
            device.RequireUnbound(binding.Handle);
    }

    protected override async ValueTask<Done> RunAsync(ImageProtocol device, Session session)
    {
        await device.WriteAsync(session, Address, Bytes, Effect.RepeatableWrite);
        return default;
    }
}

[Operation("send-variable", Effect.RepeatableWrite, "Sends 32 bits through the gateway to a variable inside the panel.")]
internal sealed record SendVariable(int Handle, int Value) : PanelCommand
{
    public override Telegram Build(PanelModel model) => Telegrams.Value(Code.SetValue, Handle, Value);
}

[Operation("send-can-frame", Effect.UnrepeatableWrite, "Has the panel send a frame on its CAN bus.")]
internal sealed record SendCanFrame(int Identifier, byte[] Data) : Operation<ImageProtocol, Done>
{
    protected override void Check(ImageProtocol device)
    {
        // The identifier 0 stands for the panel itself.
        Values.Require("identifier", Identifier, 1, 0x7FF);
        Values.Require("The number of bytes", Data.Length, 0, 8);
    }

    protected override async ValueTask<Done> RunAsync(ImageProtocol device, Session session)
    {
        await device.PostAsync(session, device.Gateway.Encode(new CanFrame(Identifier, Data)));
        return default;
    }
}
