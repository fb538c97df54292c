using Multidrop.Drivers;

namespace Multidrop.Melsec;

/// <summary>How command 0E reaches one type of special module.</summary>
/// <param name="FirstByte">The byte address of its buffer's word 0.</param>
/// <param name="NumberInFirstSlot">Its module number if its I/O addresses begin at 0.</param>
internal sealed record SpecialModuleType(int FirstByte, int NumberInFirstSlot)
{
    public const int EthernetFirstByte = 0x400;

    private static readonly Dictionary<string, SpecialModuleType> ByName = new(
        [
            .. Alike(0x10, 1, "A616AD A616DAI A616DAV A616TD A62DA A68DAV A68DAI A68RD3 A68RD4"),
            .. Alike(0x10, 1, "A1SD61 A1S62DA A1S62RD3 A1S62RD4 A1S62AD A1S63ADA"),
            .. Alike(0x10, 2, "A84AD"),
            .. Alike(0x20, 1, "AJ71PT32 AJ71T32 AJ71B62 A1SJ71PT32"),
            .. Alike(0x80, 1, "AD61 A68AD A68ADN A61LS AD70 AD70D A1SD70"),
            .. Alike(0x80, 2, "A62LS AS50VS-GN"),
            .. Alike(0x100, 2, "AS25VS AS50VS"),
            .. Alike(0x200, 1, "AD71 A1SD71"),
            .. Alike(0x200, 2, "AD72"),
            .. Alike(0x200, 3, "A81CPU"),
            .. Alike(0x280, 2, "AD51FD AD57G"),
            .. Alike(0x400, 1, "AJ71UC24 AJ71C21 AJ71P41 A1SJ71C24 A1SJ71UC24"),
            .. Alike(EthernetFirstByte, 1, "A1SJ71E71"),
            .. Alike(EthernetFirstByte, 2, "AJ71E71"),
            .. Alike(0x800, 1, "AD75P1 AD75P2 AD75P3 A1SD75P1 A1SD75P2 A1SD75P3"),
            .. Alike(0x800, 2, "AD51 AD51H"),
            .. Alike(0x1000, 1, "AJ71C22 AJ71C24"),
            .. Alike(0x1800, 1, "AD59"),
            .. Alike(0x4000, 1, "AJ71QC24 AJ71QE71 A1SJ71QC24"),
        ],
        StringComparer.OrdinalIgnoreCase);

    /// <summary>A version such as <c>-S3</c> makes no difference, unless it is listed.</summary>
    public static SpecialModuleType Named(string name) =>
        ByName.GetValueOrDefault(name) ?? ByName.GetValueOrDefault(name.Split('-')[0]) ?? throw MultidropException.Invalid(
            $"The manual lists no special module '{name}'. Any module can be reached as module:NUMBER:BYTE. " +
            Values.Suggest(name.ToUpperInvariant(), ByName.Keys));

    private static IEnumerable<KeyValuePair<string, SpecialModuleType>> Alike(int firstByte, int number, string names) =>
        names.Split(' ').Select(name => KeyValuePair.Create(name, new SpecialModuleType(firstByte, number)));
}
