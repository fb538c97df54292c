using System.Globalization;
using Multidrop.Drivers;
using Multidrop.Testing;

namespace Multidrop.GrafSyteco.Tests;

internal static class Cases
{
    public static readonly IReadOnlyDictionary<string, ConformanceCase> ById = ConformanceCase.Load("graf-syteco");

    public static TheoryData<string> Of(params string[] variants) =>
        [.. ById.Values.Where(one => variants.Contains(one.Variant)).Select(one => one.Id)];

    public static T PlayOf<T>(this IReadOnlyDictionary<string, T> plays, string key) =>
        plays.TryGetValue(key, out var play) ? play : throw new Xunit.Sdk.XunitException($"The case {key} has no play.");

    /// <summary>Steps written as <c>H hex; D hex</c>, for host and device.</summary>
    public static List<ConformanceStep> Script(string text, Func<bool, byte[], byte[]>? wrap = null) =>
    [
        .. from step in text.Split(';', StringSplitOptions.RemoveEmptyEntries | StringSplitOptions.TrimEntries)
           let fromHost = step[0] == 'H'
           let bytes = Hex.Parse(step[1..])
           select new ConformanceStep(fromHost, wrap?.Invoke(fromHost, bytes) ?? bytes),
    ];

    /// <summary>Frames a telegram as the manual says, without the driver's code. CANopen's panel is node 5.</summary>
    public static byte[] Frame(string variant, bool fromHost, byte[] telegram)
    {
        byte[] padded = [.. telegram, .. new byte[8 - telegram.Length]];
        if (variant != "serial")
            return new CanFrame(variant == "can" ? (fromHost ? 1031 : 1794) : (fromHost ? 0x205 : 0x185), padded).ToBytes();
        byte[] body = fromHost ? [(byte)(telegram.Length + 1), 0, .. telegram] : [9, 0, .. padded];
        return [0x0B, .. body, body.Aggregate((sum, next) => (byte)(sum ^ next))];
    }

    public static string Word(int number) => string.Create(CultureInfo.InvariantCulture, $"{number & 0xFF:X2} {number >> 8:X2}");
}
