using System.Text.Json.Nodes;

namespace Multidrop.Mqtt.Tests;

public sealed class PublishingTests
{
    [NeedsTheory("mosquitto")]
    [InlineData("5")]
    [InlineData("3.1.1")]
    public async Task AChangeIsPublishedOnceWithItsTimeAndQuality(string version)
    {
        await using var site = await Site.StartAsync();
        var gateway = await site.PublishAsync($"prefix = works/hall2, version = {version}", Site.Drive + "\n" + Site.Counter);

        site.Plc[10] = 255;
        var line = await site.HearAsync("works/hall2/plc/setpoint", message => message["value"] == "25.5");
        await site.PollsAsync(10);

        Assert.Matches(
            """^\{"kind":"value","time":"20.{21}Z","device":"plc","tag":"setpoint","value":25.5,"quality":"good","unit":"Hz"}$""",
            line.Text);
        Assert.Equal((1, true), (line.Qos, line.IsRetained));
        Assert.Single(site.Client.On(line.Topic), message => message["value"] == "25.5");
        var retained = await site.RetainedAsync();
        Assert.Equal("online", retained["works/hall2/$status"].Text);
        Assert.Equal("online", retained["works/hall2/plc/$state"]["state"]);
        Assert.Equal(ExtensionState.Healthy, gateway.Status.State);
    }

    [NeedsFact("mosquitto")]
    public async Task ABatchHoldsTheChangesOfOneDeviceAndIsNotRetained()
    {
        await using var site = await Site.StartAsync();
        await site.PublishAsync("batch = on");

        site.Plc[12] = 7;
        var batch = await site.HearAsync(
            "multidrop/plc/$values", message => message.Text.Contains(":7,", StringComparison.Ordinal));

        Assert.Equal("level", batch.Json.AsArray()[^1]!["tag"]!.ToString());
        Assert.Equal(
            ["multidrop/$status", "multidrop/plc/$state"], (await site.RetainedAsync()).Keys.Order(StringComparer.Ordinal));
    }

    [NeedsFact("mosquitto")]
    public async Task BatchesAreSplitToFitTheBroker()
    {
        await using var site = await Site.StartAsync(_ => "max_packet_size 500");
        var tags = Enumerable.Range(1, 40).Select(register => $"t{register} = \"hr:{register}\"");
        var gateway = await site.PublishAsync("batch = on", string.Join('\n', tags));

        await site.Until(
            () => site.Client.On("multidrop/plc/$values").SelectMany(batch => batch.Json.AsArray().OfType<JsonNode>())
            .DistinctBy(line => line["tag"]!.ToString()).Count() == 40);

        Assert.Equal("0", gateway["refused messages"]);
    }

    [NeedsFact("mosquitto")]
    public async Task AlarmsArePublishedAsEventsAndTheActiveOnesAreRetained()
    {
        await using var site = await Site.StartAsync();
        await site.PublishAsync("", """oven { address = "hr:5", alarms.hot { above = 230 } }""");

        site.Plc[5] = 240;
        var raised = await site.HearAsync("multidrop/plc/$event");
        var active = await site.HearAsync("multidrop/plc/$alarms", message => message.Json["active"]!.AsArray().Count == 1);
        site.Plc[5] = 20;
        await site.HearAsync("multidrop/plc/$event", message => message["event"] == "alarm-cleared");
        await site.Until(() => site.Client.On("multidrop/plc/$alarms")[^1].Json["active"]!.AsArray().Count == 0);

        Assert.Equal(
            ("alarm-raised", "oven", "hot", false), (raised["event"], raised["tag"], raised["alarm"], raised.IsRetained));
        Assert.Equal(("hot", true), (active.Json["active"]![0]!["alarm"]!.ToString(), active.IsRetained));
    }

    [NeedsFact("mosquitto")]
    public async Task OnlyTheChosenTagsArePublishedOrCanBeWritten()
    {
        await using var site = await Site.StartAsync();
        await site.PublishAsync(
            """tags = ["p*"], exclude = ["*/ord*", "plc/level"], writes = on""", more: site.Link("other", Site.Drive));

        await site.Client.PublishAsync("multidrop/plc/order/set", """{"value": 1, "id": "a"}""");

        Assert.Equal("invalid", (await site.HearAsync("multidrop/plc/order/result"))["outcome"]);
        await site.HearAsync("multidrop/plc/setpoint");
        Assert.Equal(
            ["multidrop/$status", "multidrop/plc/$state", "multidrop/plc/order/result", "multidrop/plc/setpoint"],
            site.Client.All.Select(message => message.Topic).Distinct().Order(StringComparer.Ordinal));
        Assert.Empty(site.Plc.Writes);
    }

    [NeedsFact("mosquitto")]
    public async Task ANameCanNeitherBreakATopicNorReachAnothers()
    {
        await using var site = await Site.StartAsync();
        await site.PublishAsync("writes = on", more: site.Link("$a+#", """
            "x" { address = "hr:1", access = read-write }
            "x/set" { address = "hr:2", access = read-write }
            "x%2Fset" = "hr:3"
            "$state" = "hr:4"
            "Öl #1" = "hr:5"
            """));
        const string Device = "multidrop/%24a%2B%23";

        await site.Client.PublishAsync($"{Device}/x%2fset/set", """{"value": 8, "id": "other spelling"}""");
        await site.Client.PublishAsync($"{Device}/x%2Fset/set", """{"value": 9, "id": "a"}""");

        Assert.Equal("done", (await site.HearAsync($"{Device}/x%2Fset/result"))["outcome"]);
        Assert.Equal([(2, 9)], site.Plc.Writes);
        Assert.Equal("x%2Fset", (await site.HearAsync($"{Device}/x%252Fset"))["tag"]);
        Assert.Equal("Öl #1", (await site.HearAsync($"{Device}/Öl %231"))["tag"]);
        Assert.Equal("value", (await site.HearAsync($"{Device}/%24state"))["kind"]);
        Assert.All(site.Client.On($"{Device}/$state"), message => Assert.Equal("state", message["kind"]));
    }
}

public sealed class RetainedTests
{
    [NeedsFact("mosquitto")]
    public async Task AValueTurnsBadWithItsDevice()
    {
        await using var site = await Site.StartAsync();
        await site.PublishAsync("");

        site.Plc.IsDown = true;
        await site.HearAsync("multidrop/plc/level", message => message["quality"] == "bad");
        await site.HearAsync("multidrop/plc/$state", message => message["state"] == "link-down");

        var retained = (await site.RetainedAsync())["multidrop/plc/level"];
        Assert.Equal((null, "bad"), (retained["value"], retained["quality"]));
    }

    [NeedsFact("mosquitto")]
    public async Task AnOrderlyStopMarksEveryValue()
    {
        await using var site = await Site.StartAsync();
        var gateway = await site.PublishAsync("");

        await gateway.DisposeAsync();

        var retained = await site.RetainedAsync();
        Assert.Equal("offline", retained["multidrop/$status"].Text);
        Assert.Equal("link-down", retained["multidrop/plc/$state"]["state"]);
        Assert.Equal(["bad", "bad", "bad"], retained.Values.Select(message => message["quality"]).OfType<string>());
    }

    [NeedsFact("mosquitto")]
    public async Task TheWillSaysOfflineAndOnlineFollowsThePresentValues()
    {
        await using var site = await Site.StartAsync();
        var gateway = await site.PublishAsync("");

        site.Cable.State = CableState.Cut;
        var will = await site.HearAsync("multidrop/$status", message => message.Text == "offline");
        site.Plc[12] = 5;
        await site.Until(
            () => gateway.Plant.Latest("plc/level")?.Value is (ushort)5 && gateway.Status.State == ExtensionState.Degraded);
        site.Cable.State = CableState.Whole;
        await site.Until(() => site.Client.On("multidrop/$status")[^1].Text == "online");

        Assert.True(will.IsRetained);
        Assert.Contains(
            site.Client.All.SkipWhile(message => message != will).TakeWhile(message => message.Text != "online"),
            message => message is { Topic: "multidrop/plc/level", IsRetained: true } && message["value"] == "5");
    }

    [NeedsFact("mosquitto")]
    public async Task AReloadClearsWhatItRemoves()
    {
        await using var site = await Site.StartAsync();
        var gateway = await site.PublishAsync("", more: site.Link("other", Site.Drive));
        await site.HearAsync("multidrop/other/level");

        site.WritePlant("", """order = "hr:11", added = "hr:13" """);
        await gateway.Plant.ReloadAsync();
        site.Plc[13] = 1;
        await site.HearAsync("multidrop/plc/added", message => message["value"] == "1");

        Assert.Equal(
            ["multidrop/$status", "multidrop/plc/$state", "multidrop/plc/added", "multidrop/plc/order"],
            (await site.RetainedAsync()).Keys.Order(StringComparer.Ordinal));
    }

    [NeedsTheory("mosquitto")]
    [InlineData("5")]
    [InlineData("3.1.1")]
    public async Task WhatAnEarlierPlantHasLeftIsClearedOrMarkedAndNothingElse(string version)
    {
        await using var site = await Site.StartAsync();
        static string Line(string tag) => $$"""{"kind":"value","device":"plc","tag":"{{tag}}","value":1,"quality":"good"}""";
        await site.Client.PublishAsync("multidrop/plc/gone", Line("gone"), retain: true);
        await site.Client.PublishAsync("multidrop/plc/level", Line("level"), retain: true);
        await site.Client.PublishAsync("multidrop/plc/note", "someone else's", retain: true);
        using var mute = new Cable(site.Plc.Port) { State = CableState.Silent };

        await site.RunAsync($"version = {version}", more: $"multidrop.links.to-plc.endpoint = \"tcp://127.0.0.1:{mute.Port}\"");
        await site.HearAsync("multidrop/$status");

        var retained = await site.RetainedAsync();
        Assert.DoesNotContain("multidrop/plc/gone", retained.Keys);
        Assert.Equal("bad", retained["multidrop/plc/level"]["quality"]);
        Assert.Equal("someone else's", retained["multidrop/plc/note"].Text);
    }

    [NeedsFact("mosquitto")]
    public async Task ABrokerThatRetainsNothingCanBeUsed()
    {
        await using var site = await Site.StartAsync(_ => "retain_available false");
        var gateway = await site.RunAsync("");
        await site.Until(() => gateway.Trouble.Contains("retain = off", StringComparison.Ordinal));

        site.WritePlant("retain = off");
        await gateway.Plant.ReloadAsync();

        Assert.False((await site.HearAsync("multidrop/plc/level")).IsRetained);
    }
}
