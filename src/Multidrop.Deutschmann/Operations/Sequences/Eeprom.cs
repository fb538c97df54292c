using Multidrop.Drivers;

namespace Multidrop.Deutschmann;

/// <summary>The used part of a controller's EEPROM, and whose it is.</summary>
internal sealed record EepromImage(ControllerIdentity Controller, byte[] Data);

/// <summary>Reads and writes the EEPROM in blocks.</summary>
internal static class Eeprom
{
    public const int MostBlocks = 256;
    public const int LargestBlock = 249;
    public const byte Erased = 0xFF;

    private const int AdvisedBlock = 128;
    private const int WriteHeader = 3;

    /// <summary>Blocks are numbered with one byte, so a large EEPROM needs large blocks.</summary>
    public static int BlockSize(DeutschmannProtocol device, int length)
    {
        var size = device.Setup.Get(DeutschmannSettings.EepromBlock) is > 0 and var chosen ? chosen
            : device.Format is SerialRecord ? Math.Clamp((length + MostBlocks - 1) / MostBlocks, AdvisedBlock, LargestBlock)
            : Math.Min(device.Format.Capacity, RecordFormat.UsualCapacity) - WriteHeader;
        return length <= size * MostBlocks ? size : throw MultidropException.Invalid(
            $"{length} bytes of EEPROM do not fit into {MostBlocks} blocks of {size}. " +
            "Use the RS-232 port, or raise eeprom-block.");
    }

    public static async ValueTask<byte[]> ReadBlockAsync(DeutschmannProtocol device, Session session, int block, int size) =>
        (await device.AskAsync(session, new(Code.GetEepromBlock, (byte)block, (byte)size)))[..size];

    public static async ValueTask<byte[]> ReadAsync(DeutschmannProtocol device, Session session, int length, Action<int> onRead)
    {
        var size = BlockSize(device, length);
        List<byte> data = [];
        while (data.Count < length)
        {
            data.AddRange(await ReadBlockAsync(device, session, data.Count / size, size));
            onRead(Math.Min(length, data.Count));
        }

        return [.. data.Take(length)];
    }

    public static async ValueTask WriteBlockAsync(
        DeutschmannProtocol device, Session session, int block, byte[] data, EepromMode mode)
    {
        var order = new Order(Code.SetEepromBlock, [(byte)block, (byte)data.Length, (byte)mode, .. data]);
        device.Model.Forget();
        await device.AskAsync(session, mode == EepromMode.Ram
            ? order with { Effect = Effect.RepeatableWrite }
            : order with { Timeout = device.SlowTimeout });
    }
}
