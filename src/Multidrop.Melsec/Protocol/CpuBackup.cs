using System.Security.Cryptography;
using System.Text;
using System.Text.Json;

namespace Multidrop.Melsec;

/// <summary>A CPU's parameters, programs and comments, and their file.</summary>
/// <param name="TypeCode">The CPU's answer to command 15.</param>
/// <param name="Cpu">The setting <c>cpu</c>, which tells apart the types that share a code; null if it was not set.</param>
/// <param name="Parts">The memories that it has, in the order of <see cref="BackupPart.All"/>.</param>
internal sealed record CpuBackup(int TypeCode, string? Cpu, IReadOnlyList<(BackupPart Part, byte[] Data)> Parts)
{
    private const string FormatName = "multidrop-melsec-backup";
    private const int Version = 1;
    private const int BytesInRow = 32;

    private static readonly JsonSerializerOptions Json = new()
    {
        PropertyNamingPolicy = JsonNamingPolicy.KebabCaseLower,
        WriteIndented = true,
        NewLine = "\n",
        RespectNullableAnnotations = true,
        RespectRequiredConstructorParameters = true,
        AllowDuplicateProperties = false,
    };

    public int Bytes => Parts.Sum(one => one.Data.Length);

    public MelsecBackup Summary =>
        new(new(TypeCode, CpuModel.Matching(TypeCode)),
            [.. Parts.Select(one => new MelsecBackupPart(one.Part.Name, one.Data.Length))]);

    /// <summary>Checks all of it. <paramref name="source"/> names it in a complaint.</summary>
    public static CpuBackup Decode(ReadOnlySpan<byte> file, string source)
    {
        try
        {
            // The version is looked at first, because a later one may have other fields.
            if (JsonSerializer.Deserialize<Head>(file, Json) is not { Format: FormatName, Version: var version })
                throw Refusal("This is no backup of a MELSEC CPU. Make one with backup.");
            if (version != Version)
            {
                throw Refusal(
                    $"The backup has format version {version}, but this release reads only {Version}. Update Multidrop.");
            }

            var content = JsonSerializer.Deserialize<Content>(file, Json) ?? throw new JsonException();
            var parts =
                from part in BackupPart.All
                where content.Memories.ContainsKey(part.Name)
                select (part, Convert.FromHexString(string.Concat(content.Memories[part.Name] ?? [])));
            var backup = new CpuBackup(content.TypeCode, content.Cpu, [.. parts]);
            if (!backup.Hash().Equals(content.Sha256, StringComparison.OrdinalIgnoreCase))
                throw Refusal("The content does not match its SHA-256: the backup is damaged or was edited. Use another copy.");
            return backup.Parts.Count == content.Memories.Count && backup.IsWhole()
                ? backup
                : throw Refusal(
                    "It lacks the parameters or the main program, or has a memory that no CPU has. Use another copy.");
        }
        catch (Exception cause) when (cause is JsonException or FormatException)
        {
            var place = cause is JsonException { LineNumber: { } line } ? $" in line {line + 1}" : "";
            throw Refusal($"This is no whole backup of a MELSEC CPU: it is cut short or damaged{place}. Use another copy.");
        }

        MultidropException Refusal(string reason) => MultidropException.Invalid($"{source}: {reason}");
    }

    public byte[] Encode()
    {
        var memories = Parts.ToDictionary(
            one => one.Part.Name, string[]? (one) => [.. one.Data.Chunk(BytesInRow).Select(Convert.ToHexString)]);
        var content = new Content(FormatName, Version, TypeCode, Cpu, Hash(), memories);
        return [.. JsonSerializer.SerializeToUtf8Bytes(content, Json), (byte)'\n'];
    }

    private bool IsWhole() =>
        Parts is [var (first, parameters), var (second, _), ..]
        && first == BackupPart.Parameters && parameters.Length == AddressMap.ParameterBytes && second == BackupPart.MainProgram
        && Parts.All(one => one.Data.Length > 0 && one.Data.Length % one.Part.Width == 0
            && one.Data.Length <= one.Part.Most * one.Part.Width);

    /// <summary>It covers the type and the names too, since a restore goes by them.</summary>
    private string Hash()
    {
        var lines = Parts.Select(one => $"{one.Part.Name} {Convert.ToHexString(one.Data)}\n").Prepend($"{TypeCode:X2} {Cpu}\n");
        return Convert.ToHexStringLower(SHA256.HashData(Encoding.UTF8.GetBytes(string.Concat(lines))));
    }

    private sealed record Head(string? Format = null, int Version = 0);

    // These names are the file's, and so are fixed for ever.
    private sealed record Content(
        string Format, int Version, int TypeCode, string? Cpu, string Sha256, Dictionary<string, string[]?> Memories);
}
