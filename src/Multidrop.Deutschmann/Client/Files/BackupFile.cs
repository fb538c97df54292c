using System.Security.Cryptography;
using System.Text.Json;
using Multidrop.Drivers;

namespace Multidrop.Deutschmann;

/// <summary>An EEPROM as JSON: whose it is, its bytes in rows of hex, and their length and SHA-256.</summary>
internal static class BackupFile
{
    private const string FormatName = "multidrop-cam-backup";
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

    public static EepromImage Load(string path) => Parse(UserFile.ReadText(path), path);

    public static void Save(string path, EepromImage image) => UserFile.Write(path, Format(image));

    public static byte[] Format(EepromImage image)
    {
        var (unit, data) = image;
        var content = new Content(
            FormatName, Version, unit.Name, unit.Type, unit.Software, unit.SerialNumber, data.Length, Hash(data),
            [.. data.Chunk(BytesInRow).Select(Convert.ToHexString)]);
        return [.. JsonSerializer.SerializeToUtf8Bytes(content, Json), (byte)'\n'];
    }

    public static EepromImage Parse(string text, string source)
    {
        try
        {
            // The version is looked at first, because a later one may have other fields.
            if (JsonSerializer.Deserialize<Head>(text, Json) is not { Format: FormatName, Version: var version })
                throw Refusal("This is no backup of a cam controller. Make one with backup.");
            if (version != Version)
            {
                throw Refusal(
                    $"The backup has format version {version}, but this release reads only version {Version}. Update Multidrop.");
            }

            var content = JsonSerializer.Deserialize<Content>(text, Json) ?? throw new JsonException();
            var data = Convert.FromHexString(string.Concat(content.Data));
            return data.Length == content.Length && Hash(data).Equals(content.Sha256, StringComparison.OrdinalIgnoreCase)
                ? new(new(content.UnitName, content.UnitType, content.Software, content.SerialNumber), data)
                : throw Refusal(
                    "The data do not match their length and SHA-256: the backup is damaged or was edited. Use another copy.");
        }
        catch (Exception cause) when (cause is JsonException or FormatException)
        {
            var place = cause is JsonException { LineNumber: { } line } ? $" in line {line + 1}" : "";
            throw Refusal($"This is no whole backup of a cam controller: it is cut short or damaged{place}. Use another copy.");
        }

        MultidropException Refusal(string reason) => MultidropException.Invalid($"{source}: {reason}");
    }

    private static string Hash(byte[] data) => Convert.ToHexStringLower(SHA256.HashData(data));

    private sealed record Head(string? Format = null, int Version = 0);

    // These names are the file's, and so are fixed for ever.
    private sealed record Content(
        string Format, int Version, string? UnitName, uint? UnitType, string? Software, uint? SerialNumber, int Length,
        string Sha256, string[] Data);
}
