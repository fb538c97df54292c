using System.Text;
using Multidrop.Cli.Printing;

namespace Multidrop.Cli.Tests.Printing;

public sealed class ValueTests
{
    private static readonly DateTimeOffset Morning = new(2026, 1, 5, 9, 0, 0, 123, TimeSpan.FromHours(1));

    private enum Lamp
    {
        SlowFlash,
    }

    [Theory]
    [InlineData(200.1f, "200.1")]
    [InlineData(0.1, "0.1")]
    [InlineData(1e300, "1E+300")]
    [InlineData(float.NaN, "\"NaN\"")]
    [InlineData(double.PositiveInfinity, "\"Infinity\"")]
    [InlineData(long.MinValue, "-9223372036854775808")]
    [InlineData(9007199254740993UL, "9007199254740993")]
    [InlineData(new[] { 1.5f, float.NegativeInfinity }, "[1.5,\"-Infinity\"]")]
    [InlineData(new byte[] { 1, 0xAB }, "\"01 AB\"")]
    [InlineData("°C \"x\"", "\"°C \\\"x\\\"\"")]
    public void AValueKeepsEveryDigitAndLeavesJsonValid(object value, string expected) =>
        Assert.Equal($"{{\"kind\":\"result\",\"value\":{expected}}}\n", Print(isJson: true, output => output.Result(value, [])));

    [Fact]
    public void UpdatesHaveTheirFixedFormInUtc()
    {
        var lines = Print(isJson: true, output =>
        {
            output.Add(new DeviceEvent(Morning, "panel", "key-pressed", new Dictionary<string, object?> { ["key"] = 3 }));
            output.Add(new DeviceStatus(Morning, "line1", "recorder", DeviceState.Offline));
            var clashing = new Dictionary<string, object?> { ["kind"] = Lamp.SlowFlash };
            output.Add(new DeviceEvent(Morning, "hmi", "lamp", clashing) { Missed = 2 });
        });

        Assert.Equal("""
            {"kind":"event","time":"2026-01-05T08:00:00.123Z","device":"panel","event":"key-pressed","key":3}
            {"kind":"state","time":"2026-01-05T08:00:00.123Z","link":"line1","device":"recorder","state":"offline"}
            {"kind":"event","time":"2026-01-05T08:00:00.123Z","device":"hmi","event":"lamp","event-kind":"slow-flash","missed":2}

            """, lines);
    }

    [Fact]
    public void ARecordIsShownAsNamesAndValuesAndItsListsAsTables()
    {
        var result = new
        {
            ScreenCount = 2,
            Took = TimeSpan.FromMilliseconds(1500),
            Entries = new[] { new { Number = 1, Text = "a\e" }, new { Number = 1000, Text = "b" } },
        };

        Assert.Equal("""
            screen-count  2
            took          1500ms
            entries
              NUMBER  TEXT
              1       "a\u001B"
              1000    "b"

            """, Print(isJson: false, output => output.Result(result, PlainText.Result(result))));
    }

    private static string Print(bool isJson, Action<Output> print)
    {
        using var stream = new MemoryStream();
        using (var output = new Output(new(stream, TextWriter.Null), isJson, () => { }))
            print(output);
        return Encoding.UTF8.GetString(stream.ToArray());
    }
}
