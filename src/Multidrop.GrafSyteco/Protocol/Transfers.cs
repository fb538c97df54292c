using System.Text;
using Multidrop.Drivers;
using static System.FormattableString;

namespace Multidrop.GrafSyteco;

/// <summary>The telegrams of a memory transfer.</summary>
internal static class MemoryTelegrams
{
    public const int BlockLength = 5;
    public const int BankSize = 0x10000;
    public const int Guard = 0xE5AA;

    public static readonly Telegram Closing = new(Code.DisableWrite, 0xD8, 0x47, 0x33, 0xE5, 0x4C, 0xAA, 0x29);

    public static bool IsAboutMemory(Code code) =>
        code is Code.RequestMemoryWrite or Code.WriteMemory or Code.RequestMemoryRead or Code.DisableWrite;

    public static Telegram Opening(Code code, int bank, int address, int count, int guard = Guard)
    {
        Values.Require("bank", bank, 0, byte.MaxValue);
        Values.Require("address", address, 0, ushort.MaxValue);
        Values.Require("The number of bytes", count, 1, ushort.MaxValue);
        return address + count <= BankSize
            ? new(code, bank, address, address >> 8, count, count >> 8, guard >> 8, guard)
            : throw MultidropException.Invalid(
                Invariant($"{count} bytes from {address} on run past the bank's end. Transfer each bank apart."));
    }

    /// <summary>A block of up to five bytes. Numbers count from 1.</summary>
    public static Telegram Block(Code code, int number, ReadOnlySpan<byte> data) =>
        Telegram.From([(byte)code, (byte)number, (byte)(number >> 8), .. data]).Padded();
}

/// <summary>Gathers the numbered blocks of a memory read.</summary>
internal sealed class MemoryDownload(int count)
{
    public byte[] Bytes { get; } = new byte[count];

    public int Done { get; private set; }

    public MultidropException? Failure { get; set; }

    public void Add(Telegram block)
    {
        var expected = (Done / MemoryTelegrams.BlockLength) + 1;
        if (Failure is not null || Done == count)
            return;
        if (block.Word(1) != expected)
        {
            Failure = new(
                ErrorKind.BadFrame, Invariant($"Block {block.Word(1)} came where {expected} was due. Check the line for noise."));
            return;
        }

        var length = Math.Min(MemoryTelegrams.BlockLength, count - Done);
        block.ToBytes().AsSpan(3, length).CopyTo(Bytes.AsSpan(Done));
        Done += length;
    }
}

/// <summary>
/// Gathers the blocks of a log or statistics text. They carry no numbers, so only the closing count shows a loss.
/// </summary>
internal sealed class Printout
{
    public const int BlockLength = 6;

    private const int MostCharacters = 4 << 20;

    private readonly StringBuilder text = new();
    private bool isSpoiled;

    public int Blocks { get; private set; }

    /// <summary>The count in the closing block; null until that has come.</summary>
    public int? Announced { get; private set; }

    public bool IsWhole => Announced == (ushort)Blocks && !isSpoiled;

    public int Length => text.Length;

    public string Text => text.ToString();

    public static IEnumerable<Telegram> Split(string text)
    {
        var blocks = Encoding.Latin1.GetBytes(text).Chunk(BlockLength).ToList();
        return blocks
            .Select(block => Telegram.From([(byte)Code.AsciiTelegram, (byte)block.Length, .. block]))
            .Append(new(Code.AsciiTelegram, 0, blocks.Count, blocks.Count >> 8));
    }

    public void Add(Telegram block)
    {
        var length = block[1];
        if (length == 0)
        {
            Announced = block.Word(2);
            return;
        }

        Blocks++;
        if (length > BlockLength || text.Length > MostCharacters)
            isSpoiled = true;
        else
            text.Append(Encoding.Latin1.GetString(block.ToBytes(), 2, length));
    }
}

/// <summary>The telegrams about the log and the statistics.</summary>
internal static class PrintTelegrams
{
    public const int Clear = 0;
    public const int CancelLog = 6;
    public const int LogVariable = 7;
    public const int CancelStatistics = 5;
    public const int AllEntries = 0xFFFF;

    public static Telegram Log(PanelLogFilter filter, int number, int? firstEntry, bool numbersOnly, PanelPrintTarget target)
    {
        RequireNumber(Telegrams.Known(filter) != PanelLogFilter.All, number);
        Values.Require("first-entry", firstEntry ?? 0, 0, AllEntries - 1);
        var (first, format) = (firstEntry ?? AllEntries, numbersOnly ? 1 : 0);
        return new(Code.RequestProtocol, (int)filter, (int)Telegrams.Known(target), format, first, first >> 8, number, number >> 8);
    }

    public static Telegram Statistics(PanelStatisticsFilter filter, int number, PanelPrintTarget target)
    {
        RequireNumber(Telegrams.Known(filter) != PanelStatisticsFilter.All, number);
        return new Telegram(Code.RequestStatistic, (int)filter, (int)Telegrams.Known(target), 0, number, number >> 8).Padded();
    }

    public static Telegram Control(Code code, int control, int number = 0) => new(code, control, 0, 0, 0, 0, number, number >> 8);

    public static Telegram Cancel(Code code) => Control(code, code == Code.RequestProtocol ? CancelLog : CancelStatistics);

    private static void RequireNumber(bool isUsed, int number)
    {
        Values.Require("number", number, 0, Telegrams.HighestHandle);
        if (!isUsed && number != 0)
            throw MultidropException.Invalid("A number needs a filter that says what it is the number of, such as filter=page.");
    }
}
