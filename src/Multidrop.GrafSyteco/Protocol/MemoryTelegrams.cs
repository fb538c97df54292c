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
