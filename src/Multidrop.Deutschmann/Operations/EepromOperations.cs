using Multidrop.Drivers;

namespace Multidrop.Deutschmann;

[Operation("read-eeprom-block", Effect.Read, "Reads size bytes of the EEPROM, from block times size.")]
internal sealed record ReadEepromBlock(int Block, int Size) : Operation<DeutschmannProtocol, byte[]>
{
    protected override void Check(DeutschmannProtocol device)
    {
        Values.Require("block", Block, 0, Eeprom.MostBlocks - 1);
        Values.Require("size", Size, 1, Eeprom.LargestBlock);
    }

    protected override ValueTask<byte[]> RunAsync(DeutschmannProtocol device, Session session) =>
        Eeprom.ReadBlockAsync(device, session, Block, Size);
}

[Operation(
    "write-eeprom-block", Effect.Destructive, "Writes a block into RAM. Burning stores RAM up to its end, and erases the rest.")]
internal sealed record WriteEepromBlock(int Block, byte[] Data, EepromMode Mode = EepromMode.Ram) : SlowChange
{
    protected override void Check(DeutschmannProtocol device)
    {
        Values.Require("block", Block, 0, Eeprom.MostBlocks - 1);
        Values.Require("The number of bytes", Data.Length, 1, Eeprom.LargestBlock);
        Values.Require("mode", (int)Mode, 0, (int)EepromMode.BurnAndRestart);
    }

    protected override ValueTask MakeAsync(DeutschmannProtocol device, Session session) =>
        Eeprom.WriteBlockAsync(device, session, Block, Data, Mode);
}

/// <summary>Reads twice: an XOR misses two flipped bits in one column, and someone may change a cam meanwhile.</summary>
[Operation("read-eeprom", Effect.Read, "Reads the used part of the EEPROM twice, and compares. See backup.")]
internal sealed record ReadEeprom(int? Length = null) : Operation<DeutschmannProtocol, EepromImage>
{
    protected override void Check(DeutschmannProtocol device) =>
        Values.Require("length", Length ?? 1, 1, Eeprom.MostBlocks * Eeprom.LargestBlock);

    protected override async ValueTask<EepromImage> RunAsync(DeutschmannProtocol device, Session session)
    {
        var identity = await ReadIdentity.FromAsync(device, session);
        var length = Length ?? await UsedLengthAsync(device, session);
        var first = await Eeprom.ReadAsync(device, session, length, done => session.ReportProgress(done, 2 * length));
        var second = await Eeprom.ReadAsync(device, session, length, done => session.ReportProgress(length + done, 2 * length));
        return first.SequenceEqual(second) && length == (Length ?? await UsedLengthAsync(device, session))
            ? new(identity, first)
            : throw new MultidropException(
                ErrorKind.BadFrame, "Two readings of the EEPROM differ. Try again while nobody programs the controller.");
    }

    private static async ValueTask<int> UsedLengthAsync(DeutschmannProtocol device, Session session) =>
        await device.Parameters.ReadAsync(session, Parameter.Of(ParameterId.UsedEepromLength), Selector.Current)
            is > 0 and <= ushort.MaxValue and var used
            ? (int)used
            : throw MultidropException.Refused(
                Parameter.Missing, "The controller does not tell how much of its EEPROM is used. Give length=BYTES.");
}

[Operation("write-eeprom", Effect.Destructive, "Replaces the EEPROM, reads it back, and restarts the controller. See restore.")]
internal sealed record WriteEeprom(byte[] Data) : SlowChange
{
    protected override void Check(DeutschmannProtocol device)
    {
        Values.Require("The number of bytes", Data.Length, 1, Eeprom.MostBlocks * Eeprom.LargestBlock);
        Eeprom.BlockSize(device, Data.Length);
    }

    protected override async ValueTask MakeAsync(DeutschmannProtocol device, Session session)
    {
        var (size, total) = (Eeprom.BlockSize(device, Data.Length), 2 * Data.Length);
        var state =
            "The EEPROM is as it was, but the controller's RAM may hold a part of the backup. Restore again, or restart it.";
        try
        {
            session.Stage = "write";
            foreach (var (block, bytes) in Data.Chunk(size).Index())
            {
                // Burning erases all that follows its block, so only the last one may do it.
                var done = (block * size) + bytes.Length;
                var mode = done == Data.Length ? EepromMode.Burn : EepromMode.Ram;
                if (mode == EepromMode.Burn)
                    state = "The EEPROM may be half written. Restore again before the machine runs.";
                await Eeprom.WriteBlockAsync(
                    device, session, block, [.. bytes, .. Enumerable.Repeat(Eeprom.Erased, size - bytes.Length)], mode);
                session.ReportProgress(done, total);
            }

            session.Stage = "read back";
            var stored = await Eeprom.ReadAsync(device, session, Data.Length, done =>
                session.ReportProgress(Data.Length + done, total));
            if (stored.AsSpan().CommonPrefixLength(Data) is var same && same < Data.Length)
                throw new MultidropException(ErrorKind.Refused, $"Read back, the EEPROM differs from the backup at byte {same}.");

            session.Stage = "restart";
            state = "The EEPROM is written and verified. If the controller has not restarted, switch it off and on.";
            await device.Parameters.WriteAsync(session, Parameter.Of(ParameterId.Restart), Parameter.Key);
        }
        catch (MultidropException failure)
        {
            throw failure.WithDetail(state);
        }
    }
}
