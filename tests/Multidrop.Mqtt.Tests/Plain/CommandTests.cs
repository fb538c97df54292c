using System.Globalization;
using System.Text;

namespace Multidrop.Mqtt.Tests;

public sealed class CommandTests
{
    private const string Set = "multidrop/plc/order/set";
    private const string Result = "multidrop/plc/order/result";

    [NeedsTheory("mosquitto")]
    [InlineData("5")]
    [InlineData("3.1.1")]
    public async Task CommandsRunInOrderAndARepeatedIdOnce(string version)
    {
        await using var site = await Site.StartAsync();
        await site.PublishAsync($"writes = on, version = {version}");

        foreach (var number in new[] { 1, 2, 1, 3, 2, 1 })
            await site.Client.PublishAsync(Set, Order(number));
        await site.Until(() => site.Client.On(Result).Count == 6);

        Assert.Equal([(11, 1), (11, 2), (11, 3)], site.Plc.Writes);
        Assert.All(site.Client.On(Result), result => Assert.Equal(("done", false), (result["outcome"], result.IsRetained)));
        Assert.Equal(["1", "1", "1", "2", "2", "3"], site.Client.On(Result).Select(result => result["id"]).Order());
    }

    [NeedsFact("mosquitto")]
    public async Task TheGateHasTheLastWord()
    {
        await using var site = await Site.StartAsync();
        var gateway = await site.PublishAsync("");
        Assert.Equal("denied", await OutcomeAsync(site, "order", "1"));
        site.WritePlant("writes = on");
        await gateway.Plant.ReloadAsync();
        await site.Until(() => site.Client.On("multidrop/$status").Count(status => status.Text == "online") == 2);

        Assert.Equal("denied", await OutcomeAsync(site, "level", "1"));
        Assert.Equal("invalid", await OutcomeAsync(site, "setpoint", "51"));
        Assert.Equal("invalid", await OutcomeAsync(site, "order", "1.5"));
        Assert.Equal("invalid", await OutcomeAsync(site, "order", "1e999"));
        Assert.Equal("timeout", await OutcomeAsync(site, "order", """1, "expires": "2020-01-01T00:00:00Z" """));
        Assert.Equal("done", await OutcomeAsync(site, "setpoint", """-2.5, "expires": "2999-01-01T00:00:00+01:00" """));

        Assert.Equal([(10, 65536 - 25)], site.Plc.Writes);
        Assert.Contains("write plc/setpoint", site.Log, StringComparison.Ordinal);
    }

    [NeedsTheory("mosquitto")]
    [InlineData("5")]
    [InlineData("3.1.1")]
    public async Task ARetainedCommandIsNeverRun(string version)
    {
        await using var site = await Site.StartAsync();
        await site.Client.PublishAsync(Set, Order(1), retain: true);
        var gateway = await site.PublishAsync($"writes = on, version = {version}");
        var atStart = await site.HearAsync(Result, result => result["id"] == "1");

        await site.Client.PublishAsync(Set, Order(2), retain: true);
        var whileConnected = await site.HearAsync(Result, result => result["id"] == "2");
        await gateway.DisposeAsync();
        await site.PublishAsync($"writes = on, version = {version}");

        Assert.Equal("done", await OutcomeAsync(site, "order", "3"));
        Assert.Equal([(11, 3)], site.Plc.Writes);
        Assert.All([atStart, whileConnected], result => Assert.Contains("retained", result["message"], StringComparison.Ordinal));
    }

    [NeedsFact("mosquitto")]
    public async Task ACommandThatWasSentWhileWeWereAwayIsNotRun()
    {
        await using var site = await Site.StartAsync();
        await site.PublishAsync("writes = on");
        site.Cable.State = CableState.Cut;
        await site.HearAsync("multidrop/$status", status => status.Text == "offline");

        await site.Client.PublishAsync(Set, Order(1));
        site.Cable.State = CableState.Whole;
        await site.Until(() => site.Client.On("multidrop/$status")[^1].Text == "online");

        Assert.Equal("done", await OutcomeAsync(site, "order", "2"));
        Assert.Equal([(11, 2)], site.Plc.Writes);
    }

    [NeedsFact("mosquitto")]
    public async Task ACommandThatWasHeldUpOnItsWayExpires()
    {
        await using var site = await Site.StartAsync();
        await site.PublishAsync("writes = on, command-lifetime = 1s, timeout = 60s", Site.Drive + "\n" + Site.Counter);

        site.Cable.State = CableState.Stalled;
        await site.Client.PublishAsync(Set, Order(1));
        await site.PollsAsync(60);
        site.Cable.State = CableState.Whole;

        Assert.Equal("timeout", (await site.HearAsync(Result))["outcome"]);
        Assert.Empty(site.Plc.Writes);
    }

    [NeedsFact("mosquitto")]
    public async Task AResultOutlivesTheConnectionThatBroughtItsCommand()
    {
        await using var site = await Site.StartAsync();
        using var toPlc = new Cable(site.Plc.Port);
        var gateway = await site.PublishAsync(
            "writes = on", more: $"multidrop.links.to-plc.endpoint = \"tcp://127.0.0.1:{toPlc.Port}\"");

        toPlc.State = CableState.Stalled;
        await site.Client.PublishAsync(Set, Order(1));
        Assert.Equal("invalid", await OutcomeAsync(site, "order", "null"));
        site.Cable.State = CableState.Cut;
        await site.Until(() => gateway["state"] == "not connected");
        toPlc.State = CableState.Whole;
        await site.Until(() => site.Plc.Writes.Count == 1);
        site.Cable.State = CableState.Whole;

        Assert.Equal("done", (await site.HearAsync(Result, result => result["id"] == "1"))["outcome"]);
    }

    [NeedsTheory("mosquitto")]
    [InlineData("5")]
    [InlineData("3.1.1")]
    public async Task MalformedAndOversizePayloadsAreRefusedOnTheSameConnection(string version)
    {
        await using var site = await Site.StartAsync();
        await site.PublishAsync($"writes = on, version = {version}, timeout = 60s");

        foreach (var length in new[] { 70_000, 3_000_000 })
            await site.Client.PublishAsync(Set, Order(1).PadRight(length));
        await site.Client.PublishAsync(Set, "25.5");

        Assert.Equal("done", await OutcomeAsync(site, "order", "2"));
        Assert.Equal(
            ["A command has at most 65536 bytes.", "A command has at most 65536 bytes.", "The payload is no JSON object. Sen"],
            site.Client.On(Result).Take(3).Select(result => result["message"]![..34]));
        Assert.Equal([(11, 2)], site.Plc.Writes);
        Assert.Single(site.Cable.Openings);
    }

    [Theory]
    [InlineData("on", "not JSON")]
    [InlineData("""{"value": 1, "value": 2, "id": "a"}""", "a field twice")]
    [InlineData("""{"value": 1}""", "has no id")]
    [InlineData("""{"value": 1, "id": ""}""", "An id is")]
    [InlineData("""{"value": 1, "id": null}""", "An id is")]
    [InlineData("""{"id": "a"}""", "has no value")]
    [InlineData("""{"value": {"a": 1}, "id": "a"}""", "A value is")]
    [InlineData("""{"value": [[1]], "id": "a"}""", "A value is")]
    [InlineData("""{"value": "\ud800", "id": "a"}""", "surrogate")]
    [InlineData("""{"value": 1, "id": "a", "\ud800": 1}""", "surrogate")]
    [InlineData("""{"value": 1, "id": "a", "expire": "2020-01-01T00:00:00Z"}""", "no 'expire'")]
    [InlineData("""{"value": 1, "id": "a", "expires": "2020-01-01T00:00:00"}""", "with its zone")]
    [InlineData("""{"value": 1, "id": "a", "expires": 5}""", "with its zone")]
    public void AMistakeIsNamed(string payload, string expected)
    {
        var command = JsonCommand.Parse(Encoding.UTF8.GetBytes(payload));

        Assert.Null(command.Value);
        Assert.Contains(expected, command.Mistake!.Reason, StringComparison.Ordinal);
    }

    [Theory]
    [InlineData("9007199254740993", 9007199254740993L)]
    [InlineData("18446744073709551615", "18446744073709551615")]
    [InlineData("0.1", 0.1)]
    [InlineData("true", true)]
    public void AValueKeepsEveryDigit(string text, object expected) =>
        Assert.Equal(expected, JsonCommand.Parse(Encoding.UTF8.GetBytes($$"""{"value": {{text}}, "id": 7}""")).Value);

    [Fact]
    [Trait("Category", "Fuzz")]
    public void NoDamageToAPayloadThrows()
    {
        var sound = """{"value": [1.5e3, "é\u00e9", true], "id": "a", "expires": "0001-01-01T00:00:00+01:00"}"""u8.ToArray();
        foreach (var at in Enumerable.Range(0, sound.Length))
        {
            foreach (var replacement in "\"\\{}[]09du,:-\0"u8.ToArray().Append((byte)0xFF))
            {
                var command = JsonCommand.Parse([.. sound[..at], replacement, .. sound[(at + 1)..]]);
                Assert.NotEqual(command.Value is null, command.Mistake is null);
            }
        }
    }

    private static string Order(int number) =>
        string.Create(CultureInfo.InvariantCulture, $$"""{"value": {{number}}, "id": "{{number}}"}""");

    private static async Task<string?> OutcomeAsync(Site site, string tag, string value)
    {
        var id = Guid.NewGuid().ToString();
        await site.Client.PublishAsync($"multidrop/plc/{tag}/set", $$"""{"id": "{{id}}", "value": {{value}}}""");
        return (await site.HearAsync($"multidrop/plc/{tag}/result", result => result["id"] == id))["outcome"];
    }
}
