namespace Multidrop.GrafSyteco;

// The project memory, the log and the statistics.
public sealed partial class GrafSytecoSimulator
{
    private readonly Dictionary<int, byte[]> banks = [];
    private Upload? upload;

    /// <summary>The log's text. Every filter gets all of it.</summary>
    public string Log { get; set; } = "";

    /// <summary>The statistics' text. Every filter gets all of it.</summary>
    public string Statistics { get; set; } = "";

    /// <summary>What went last to the project's printer, or to a port that is not the host's.</summary>
    public string PrintedElsewhere { get; private set; } = "";

    /// <summary>An error code with which every block of a memory write is refused, such as 13 for write protection.</summary>
    public int? WriteError { get; set; }

    /// <summary>Whether the panel is in its upload state, where it takes only memory telegrams and a reset.</summary>
    public bool IsUploading => Locked(() => upload is not null);

    /// <summary>Bytes of the project memory, within one bank of 64 KiB. What has never been written is FF.</summary>
    public byte[] ReadMemory(int bank, int address, int count) => Locked(() => Bank(bank).AsSpan(address, count).ToArray());

    /// <summary>Fills the project memory, within one bank of 64 KiB.</summary>
    public void WriteMemory(int bank, int address, ReadOnlyMemory<byte> data)
    {
        lock (Gate)
            data.CopyTo(Bank(bank).AsMemory(address));
    }

    private byte[] Bank(int bank) =>
        banks.TryGetValue(bank, out var bytes)
            ? bytes
            : banks[bank] = [.. Enumerable.Repeat(byte.MaxValue, MemoryTelegrams.BankSize)];

    private void Transfer(Telegram telegram)
    {
        var error = telegram.Code switch
        {
            Code.RequestMemoryWrite or Code.RequestMemoryRead => Open(telegram),
            Code.WriteMemory => Store(telegram),
            _ => Close(telegram),
        };
        if (error is { } code)
            ReportError(code);
    }

    private int? Open(Telegram request)
    {
        var (isWrite, bank, address, count) =
            (request.Code == Code.RequestMemoryWrite, request[1], request.Word(2), request.Word(4));
        if (((request[6] << 8) | request[7]) != MemoryTelegrams.Guard || count == 0 || address + count > MemoryTelegrams.BankSize)
            return isWrite ? PanelErrors.BadWriteRequest : PanelErrors.BadReadRequest;
        upload = new(isWrite, bank, address, count);
        Send(new(Code.Acknowledge));
        foreach (var (index, block) in (isWrite ? [] : ReadMemory(bank, address, count)).Chunk(MemoryTelegrams.BlockLength).Index())
            Send(MemoryTelegrams.Block(Code.ReportReadMemory, index + 1, block));
        return null;
    }

    private int? Store(Telegram block)
    {
        if (upload is not { IsWrite: true } open)
            return PanelErrors.NoWriteRequest;
        var done = open.Blocks * MemoryTelegrams.BlockLength;
        if (block.Word(1) != open.Blocks + 1)
            return PanelErrors.WrongNumber;
        if ((done >= open.Count ? PanelErrors.Overflow : WriteError) is { } error)
            return error;
        WriteMemory(
            open.Bank, open.Address + done, block.ToBytes().AsMemory(3, Math.Min(MemoryTelegrams.BlockLength, open.Count - done)));
        upload = open with { Blocks = open.Blocks + 1 };
        Send(new(Code.Acknowledge));
        return null;
    }

    private int? Close(Telegram closing)
    {
        if (closing != MemoryTelegrams.Closing)
            return PanelErrors.BadClosing;
        StartUp(wasTold: true);
        return null;
    }

    private void Print(Telegram request)
    {
        var (isLog, control, target) = (request.Code == Code.RequestProtocol, request[1], (PanelPrintTarget)request[2]);
        var isPrintout = isLog
            ? Enum.IsDefined((PanelLogFilter)control) && request[3] <= 1
            : Enum.IsDefined((PanelStatisticsFilter)control) && request[3] == 0;
        if (control == PrintTelegrams.Clear)
        {
            (Log, Statistics) = isLog ? ("", Statistics) : (Log, "");
        }
        else if (isLog && control == PrintTelegrams.LogVariable)
        {
            Log = Log[Math.Max(0, Log.Length - ushort.MaxValue)..] + FormattableString.Invariant(
                $"{request.Word(6)} = {this[request.Word(6)]}\r\n");
        }
        else if (isPrintout && target == route.PrintTarget)
        {
            Printout.Split(isLog ? Log : Statistics).ToList().ForEach(Send);
        }
        else if (isPrintout && Enum.IsDefined(target))
        {
            PrintedElsewhere = isLog ? Log : Statistics;
        }
    }

    private sealed record Upload(bool IsWrite, int Bank, int Address, int Count, int Blocks = 0);
}
