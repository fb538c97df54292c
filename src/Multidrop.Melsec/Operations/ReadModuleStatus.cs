using Multidrop.Drivers;

namespace Multidrop.Melsec;

/// <summary>
/// It reads around the module's reserved words, since the manual warns that even a read there can fault the CPU.
/// </summary>
[Operation("read-module-status", Effect.Read, "Reads an Ethernet module's error log, connections and counters (command 0E).")]
internal sealed record ReadModuleStatus(int Module) : Operation<MelsecProtocol, MelsecModuleStatus>
{
    private const int Connections = 8;
    private const int ConnectionWords = 10;
    private const int LogWords = 11;

    private static readonly TimeSpan Tick = TimeSpan.FromMilliseconds(10);

    protected override void Check(MelsecProtocol device)
    {
        if (device.Map.Cpu is { IsFx: true })
            throw MultidropException.Invalid("An FX's module does not offer its buffer memory. Use the programming tool.");
        Word(0);
    }

    protected override async ValueTask<MelsecModuleStatus> RunAsync(MelsecProtocol device, Session session)
    {
        async ValueTask<ushort[]> ReadAsync(int first, int count) =>
            Units.ToWords((await device.ReadAsync(session, Word(first), 2 * count)).Span);

        var start = await ReadAsync(80, 6);
        var connections = await ReadAsync(89, Connections * ConnectionWords);
        var log = await ReadAsync(169, LogWords);
        var ip = await ReadAsync(368, 3);
        var icmp = await ReadAsync(384, 7);
        var tcp = await ReadAsync(400, 3);
        var udp = await ReadAsync(416, 3);
        return new(
            IpAddress(start[1], start[2]),
            string.Join(':', Enumerable.Reverse(Units.ToData(start[3..])).Select(part => $"{part:X2}")),
            ErrorOrNone(start[0]),
            OldestFirst(log),
            [.. connections.Chunk(ConnectionWords).Select(Connection)],
            [Counts("ip", ip), Counts("icmp", icmp), Counts("tcp", tcp), Counts("udp", udp)],
            new(icmp[3], icmp[4], icmp[5], icmp[6]));
    }

    private static string IpAddress(int low, int high) => $"{high >> 8}.{high & 0xFF}.{low >> 8}.{low & 0xFF}";

    private static MelsecModuleError? ErrorOrNone(ushort code) => code == 0 ? null : new(code, ModuleErrors.Explain(code));

    /// <summary>The word behind the newest entry is 0. Once the log has wrapped round, the oldest follows that.</summary>
    private static MelsecModuleError[] OldestFirst(ushort[] log)
    {
        var oldest = Array.IndexOf(log, (ushort)0) + 1;
        return [.. log[oldest..].Concat(log[..oldest]).Select(ErrorOrNone).OfType<MelsecModuleError>()];
    }

    private static MelsecConnection Connection(ushort[] words, int index) => new(
        index + 1, words[0], $"{IpAddress(words[1], words[2])}:{words[3]}", ErrorOrNone(words[4]), ErrorOrNone(words[5]),
            words[6],
        words[7] * Tick, words[8] * Tick, words[9] * Tick);

    private static MelsecPacketCounts Counts(string protocol, ushort[] words) => new(protocol, words[0], words[1], words[2]);

    private Location Word(int number) => AddressMap.SpecialModule(Module, SpecialModuleType.EthernetFirstByte + (2 * number));
}
