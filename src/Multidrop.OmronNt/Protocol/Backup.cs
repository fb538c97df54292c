using System.Buffers.Binary;
using System.Security.Cryptography;
using static System.FormattableString;

namespace Multidrop.OmronNt;

/// <summary>A screen, or else the data of one <see cref="TerminalDataKind"/>, as an online transfer moves it.</summary>
internal sealed record TransferItem(bool IsScreen, int Number, byte[] Data)
{
    public EscMessage Announcement => IsScreen ? new(Esc.ScreenFollows, Number, Data.Length) : new(Esc.DataFollows, Number);

    public bool Fits(Model model) => Data.Length is > 0 and <= Transfers.LargestItem
        && (IsScreen ? Number >= 1 && Number <= model.Screens : Enum.IsDefined((TerminalDataKind)Number));
}

/// <summary>
/// A terminal's memory as a file. The driver's page in the docs gives the layout; every version stays readable.
/// </summary>
internal sealed record Backup(Model Model, IReadOnlyList<TransferItem> Items)
{
    private const int Version = 1;
    private const int HeaderBytes = 14;
    private const int ItemHeaderBytes = 6;

    public TerminalBackup Summary => new(Model.Kind, Items.Count(item => item.IsScreen), Items.Sum(item => item.Data.Length));

    private static ReadOnlySpan<byte> Mark => "MDNTBKUP"u8;

    /// <summary>
    /// Checks all of it, and throws <see cref="MultidropException.Invalid"/> about <paramref name="name"/> otherwise.
    /// </summary>
    public static Backup Decode(ReadOnlySpan<byte> file, string name)
    {
        MultidropException Bad(string reason) => MultidropException.Invalid($"{name} {reason}");

        if (!file.StartsWith(Mark))
            throw Bad("is not a backup of an Omron NT terminal. Make one with the operation backup.");
        if (file.Length < HeaderBytes + SHA256.HashSizeInBytes
            || !SHA256.HashData(file[..^SHA256.HashSizeInBytes]).AsSpan().SequenceEqual(file[^SHA256.HashSizeInBytes..]))
        {
            throw Bad("is damaged or cut short: its checksum is wrong. Use another copy, and move it as a binary file.");
        }

        if (Word(file, 8) is var version and not Version)
            throw Bad(Invariant($"has format version {version}, but only version {Version} is known here. Update Multidrop."));
        var model = Word(file, 10) switch
        {
            20 => Model.Nt20m,
            600 => Model.Nt600m,
            _ => throw Bad("is from an unknown model of terminal."),
        };
        var items = ReadItems(file[HeaderBytes..^SHA256.HashSizeInBytes]);
        return items?.Count == Word(file, 12) && items.TrueForAll(item => item.Fits(model))
            && items.DistinctBy(item => (item.IsScreen, item.Number)).Count() == items.Count
                ? new(model, items)
                : throw Bad("holds items that no such terminal can have. Use another copy.");
    }

    public byte[] Encode()
    {
        byte[] body =
        [
            .. Mark, .. WordBytes.ToBytes([Version, (ushort)(Model.IsLarge ? 600 : 20), (ushort)Items.Count]),
            .. Items.SelectMany(item => WordBytes
                .ToBytes([(ushort)(item.IsScreen ? 1 : 0), (ushort)item.Number, (ushort)item.Data.Length])
                .Concat(item.Data)),
        ];
        return [.. body, .. SHA256.HashData(body)];
    }

    private static List<TransferItem>? ReadItems(ReadOnlySpan<byte> rest)
    {
        List<TransferItem> items = [];
        while (!rest.IsEmpty)
        {
            if (rest.Length < ItemHeaderBytes || Word(rest, 0) > 1 || rest.Length < ItemHeaderBytes + Word(rest, 4))
                return null;
            items.Add(new(Word(rest, 0) == 1, Word(rest, 2), rest.Slice(ItemHeaderBytes, Word(rest, 4)).ToArray()));
            rest = rest[(ItemHeaderBytes + Word(rest, 4))..];
        }

        return items;
    }

    private static int Word(ReadOnlySpan<byte> bytes, int at) => BinaryPrimitives.ReadUInt16BigEndian(bytes[at..]);
}
