using Multidrop.Drivers;

namespace Multidrop.GrafSyteco;

internal static class CanOpenOperation
{
    public static CanOpenProtocol Slave(TelegramProtocol device) => device as CanOpenProtocol
        ?? throw MultidropException.Invalid(
            "Only a CANopen slave has states and a dictionary. It needs can = canopen, without panel-is-master.");

    public static void RequireOtherNode(TelegramProtocol device, int node)
    {
        if (!device.Route.IsMaster)
            throw MultidropException.Invalid("This is for a panel that is the CANopen master. It needs panel-is-master = on.");
        Values.Require("node", node, 1, CanOpen.HighestNode);
        if (node == device.Route.Node)
            throw MultidropException.Invalid("That is the panel's own node. Give the node that the host stands for.");
    }

    public static void CheckObject(TelegramProtocol device, int index, int subIndex)
    {
        Slave(device);
        Values.Require("index", index, 0, ushort.MaxValue);
        Values.Require("sub-index", subIndex, 0, byte.MaxValue);
    }
}

[Operation(
    "send-nmt", Effect.UnrepeatableWrite, "CANopen: starts, stops or resets the node, or with all=on every node on the bus.")]
internal sealed record SendNmt(NmtCommand Command, bool All = false) : Operation<TelegramProtocol, Done>
{
    protected override bool IsDestructive => Command == NmtCommand.ResetNode || (All && Command != NmtCommand.Start);

    protected override void Check(TelegramProtocol device)
    {
        CanOpenOperation.Slave(device);
        Telegrams.Known(Command);
    }

    protected override TimeSpan ExtraTime(TelegramProtocol device) => device.Setup.Get(TelegramSettings.RestartTime);

    protected override async ValueTask<Done> RunAsync(TelegramProtocol device, Session session)
    {
        await CanOpenOperation.Slave(device).CommandAsync(session, Command, All);
        return default;
    }
}

[Operation("read-node-state", Effect.Read, "CANopen: guards the node once, which also arms its own watch on us.")]
internal sealed record ReadNodeState : Operation<TelegramProtocol, CanOpenState>
{
    protected override void Check(TelegramProtocol device) => CanOpenOperation.Slave(device);

    protected override ValueTask<CanOpenState> RunAsync(TelegramProtocol device, Session session) =>
        CanOpenOperation.Slave(device).GuardAsync(session);
}

[Operation("read-object", Effect.Read, "CANopen: reads the bytes of an entry of the dictionary, low byte first.")]
internal sealed record ReadObject(int Index, int SubIndex = 0) : Operation<TelegramProtocol, byte[]>
{
    protected override void Check(TelegramProtocol device) => CanOpenOperation.CheckObject(device, Index, SubIndex);

    protected override async ValueTask<byte[]> RunAsync(TelegramProtocol device, Session session)
    {
        var answer = await CanOpenOperation.Slave(device).TransferAsync(session, new(Sdo.Read, Index, SubIndex));
        return answer.PaddedData[..answer.Size];
    }
}

[Operation(
    "write-object", Effect.RepeatableWrite, "CANopen: writes an entry of 1 to 4 bytes. The manual lists none that can be written.")]
internal sealed record WriteObject(int Index, int SubIndex, byte[] Data) : Operation<TelegramProtocol, Done>
{
    protected override void Check(TelegramProtocol device)
    {
        CanOpenOperation.CheckObject(device, Index, SubIndex);
        Values.Require("The number of bytes", Data.Length, 1, 4);
    }

    protected override async ValueTask<Done> RunAsync(TelegramProtocol device, Session session)
    {
        await CanOpenOperation.Slave(device).TransferAsync(session, Sdo.Download(Index, SubIndex, Data));
        return default;
    }
}

[Operation(
    "announce-node", Effect.RepeatableWrite, "For a master panel: sends a node's boot-up, and waits until the panel starts it.")]
internal sealed record AnnounceNode(int Node, bool ByEmergency = false) : Operation<TelegramProtocol, Done>
{
    protected override void Check(TelegramProtocol device) => CanOpenOperation.RequireOtherNode(device, Node);

    protected override async ValueTask<Done> RunAsync(TelegramProtocol device, Session session)
    {
        await session.ExchangeAsync(new AnnounceRequest(Node, ByEmergency));
        return default;
    }
}

[Operation(
    "send-pdo", Effect.RepeatableWrite, "For a master panel: sends a node's PDO into the variables 384 + node and 2384 + node.")]
internal sealed record SendPdo(int Node, byte[] Data) : Operation<TelegramProtocol, Done>
{
    protected override void Check(TelegramProtocol device)
    {
        CanOpenOperation.RequireOtherNode(device, Node);
        Values.Require("The number of bytes", Data.Length, 1, Telegram.Size);
    }

    protected override async ValueTask<Done> RunAsync(TelegramProtocol device, Session session)
    {
        await session.ExchangeAsync(new Message(CanOpen.Frame(CanOpen.TransmitPdo + Node, Data), Effect.RepeatableWrite));
        return default;
    }
}
