using System.Net;
using System.Text.RegularExpressions;
using Microsoft.Playwright;
using Multidrop.Testing;
using static Microsoft.Playwright.Assertions;

namespace Multidrop.Web.Tests.Browser;

/// <summary>The page as someone uses it who looks for a fault.</summary>
[Collection(nameof(Chromium))]
public partial class LookingTests(Chromium chromium)
{
    private const string Markup = ServedPlant.Markup;

    [NeedsTheory("chromium")]
    [InlineData(Chromium.Desktop)]
    [InlineData(Chromium.Phone)]
    public async Task NothingIsCutOrOutOfSightAndHostileTextStaysText(int width)
    {
        TagOptions tag = new($"tag {Markup}", "hr:0") { ["labels.0"] = Markup };
        LinkOptions link = new($"link {Markup}", "COM2") { Devices = [new($"device {Markup}", "modbus-rtu") { Tags = [tag] }] };
        await using var plant = await ServedPlant.StartAsync(
            more => more.AddLink(link).AddExtension(new Lister(), new Dictionary<string, string>()));
        plant.Hall.SetDead("valve");
        plant.Drive["hr:1"] = 455;
        await using var page = await chromium.OpenAsync(plant.Url, width);

        await Expect(page["#stations .reason"].First).ToContainTextAsync("check this one's power, wiring and station number.");
        await Expect(page["#outages"]).ToContainTextAsync("has been offline");
        await Expect(page["#failures time"].First).ToHaveTextAsync(DateAndTime());
        await Expect(page["#alarms article"]).ToContainTextAsync("fastdrive/setpointraised at 45.5 Hz");
        await Expect(page["#tags"]).ToContainTextAsync("12345678.9 kWh");
        await Expect(page["#tags"]).ToContainTextAsync($"\"{Markup}\" {Markup}");
        await Expect(page["#tags"]).ToContainTextAsync($"device {Markup}/tag {Markup}hr:00 ({Markup})");
        await Expect(page["#extensions article"].Filter(new() { HasText = "lister" }))
            .ToContainTextAsync($"degraded{Markup}ClientsAddressRequests{Markup}7");
        await AssertAllInSightAsync(page, "plant");

        await page["#links a.name"].Filter(new() { HasText = Markup }).ClickAsync();
        await Expect(page["#stations a.name"]).ToHaveTextAsync([$"device {Markup}"]);
        await page["#stations a.name"].ClickAsync();
        await Expect(page["#place h2"]).ToHaveTextAsync($"device {Markup}");
        await AssertAllInSightAsync(page, "hostile");

        await page.Page.GotoAsync($"{plant.Url}#device=drive");
        await Expect(page["#tags .scale"].Nth(1)).ToHaveTextAsync("12345678.9 kWh");
        await Expect(page["#alarms"]).ToBeVisibleAsync();
        await AssertAllInSightAsync(page, "device");
    }

    [NeedsFact("chromium")]
    public async Task TheFocusOutlivesRefreshesAndAPauseHoldsTheBytesForCopying()
    {
        await using var plant = await ServedPlant.StartAsync();
        plant.Hall.SetDead("valve");
        await using var page = await chromium.OpenAsync(plant.Url);
        await Expect(page["#outages"]).ToBeVisibleAsync();

        HashSet<string> reached = [];
        while (!reached.Contains("tags"))
        {
            await page.Page.Keyboard.PressAsync("Tab");
            var place = await page.Page.EvaluateAsync<string>("document.activeElement.closest('section, #summary')?.id ?? ''");
            if (reached.Add(place) && place is "summary" or "stations")
                await AssertTheFocusStaysAsync(page);
        }

        Assert.Superset(new HashSet<string> { "summary", "stations", "links", "outages", "failures" }, reached);

        await page.Page.Keyboard.TypeAsync("/°C");
        await Expect(page["#tags tbody tr"]).ToHaveTextAsync([ValveHeat()]);
        await page["#pause"].PressAsync("Enter");
        var held = await page["main"].InnerHTMLAsync();
        var requests = 0;
        page.Page.Request += (_, _) => requests++;
        await page.Page.Keyboard.PressAsync("Escape");
        await page["#filter"].PressSequentiallyAsync("x");
        await page["#stations a"].First.ClickAsync();
        await page.Page.Context.GrantPermissionsAsync(["clipboard-read", "clipboard-write"]);
        await page["[data-action=copy]"].First.ClickAsync();

        const string Request = "02 03 00 00 00 01 84 39";
        Assert.Equal(Request, await page.Page.EvaluateAsync<string>("navigator.clipboard.readText()"));
        Assert.Equal(Request, (await page.Page.EvaluateAsync<string>("getSelection().toString()")).Trim());
        Assert.Equal((held, 0, "°C"), (await page["main"].InnerHTMLAsync(), requests, await page["#filter"].InputValueAsync()));
    }

    [NeedsFact("chromium")]
    public async Task APlantThatFreezesOrStopsDoesNotLookLive()
    {
        await using var plant = await ServedPlant.StartAsync();
        await using var page = await chromium.OpenAsync(plant.Url, Chromium.Phone);
        await page.Page.Clock.InstallAsync();
        await page.Page.ReloadAsync();
        await Expect(page["#stations .online"].First).ToBeVisibleAsync();
        await page["section:visible"].Last.ScrollIntoViewIfNeededAsync();

        var frozen = new TaskCompletionSource<IRoute>();
        await page.Page.RouteAsync("**/state*", route => frozen.TrySetResult(route), new() { Times = 1 });
        var hanging = await frozen.Task.WaitAsync(ServedPlant.Patience);
        await page.Page.Clock.RunForAsync(2000);

        Assert.True(await page["#trouble"].IsVisibleAsync());
        Assert.Equal(0, await page[".fresh:visible, #summary:visible"].CountAsync());
        await Expect(page["#trouble"]).ToBeInViewportAsync();
        await page.PictureAsync("frozen");

        await hanging.ContinueAsync();
        await Expect(page["#trouble"]).ToBeHiddenAsync();
        await plant.Simulated.DisposeAsync();
        await Expect(page["#trouble"]).ToContainTextAsync("Trying again");
        await Expect(page["#stations"]).Not.ToContainTextAsync("link-down");
    }

    [NeedsFact("chromium")]
    public async Task ThreeThousandStationsAndAHundredThousandTagsMakeASmallPage()
    {
        var builder = new PlantBuilder().AddModbus();
        foreach (var line in Enumerable.Range(1, 100))
            builder.AddLink(SnapshotTests.Line($"line{line}", 30, 34));
        await using var host = builder.Build();
        await using var server = await PlantServer.StartReadOnlyAsync(host.Plant, new(IPAddress.Loopback, 0));
        await using var page = await chromium.OpenAsync(server.Url);

        await Expect(page["#summary"]).ToContainTextAsync("100 links, 102,000 tags");
        await page.Page.GetByLabel("Next page of stations").PressAsync("Enter");
        await Expect(page["#stations nav"]).ToContainTextAsync("3,000, page 2 of 120");
        await Expect(page.Page.GetByLabel("Next page of stations")).ToBeFocusedAsync();
        Assert.InRange(await page["*"].CountAsync(), 100, 2000);

        await page["#pause"].ClickAsync();
        await page.Page.GetByLabel("Next page of stations").PressAsync("Enter");
        Assert.EndsWith("#stations=1", await page.Page.EvaluateAsync<string>("location.href"), StringComparison.Ordinal);
        await page["#pause"].ClickAsync();
        await page["#filter"].FillAsync("line77-3/tag1");
        await Expect(page["#tags tbody tr"]).ToHaveCountAsync(1);
    }

    private static async Task AssertAllInSightAsync(OpenPage page, string view)
    {
        const string Overflowing = """
            [...document.querySelectorAll('html, section, td, p')]
              .filter(one => one.scrollWidth > one.clientWidth + 1).map(one => one.id || one.textContent)
            """;
        const string BrokenNumbers = """
            [...document.querySelectorAll('.whole')].filter(one => one.getClientRects().length > 1).map(one => one.textContent)
            """;
        await page.PictureAsync(view);
        Assert.Empty(await page.Page.EvaluateAsync<string[]>(Overflowing));
        Assert.Empty(await page.Page.EvaluateAsync<string[]>(BrokenNumbers));
        await Expect(page["img"]).ToHaveCountAsync(1);
    }

    private static async Task AssertTheFocusStaysAsync(OpenPage page)
    {
        var focused = await page.Page.EvaluateHandleAsync("document.activeElement");
        await Expect(page["#clock"]).Not.ToHaveTextAsync(await page["#clock"].InnerTextAsync());
        Assert.True(await focused.EvaluateAsync<bool>("node => node === document.activeElement"));
    }

    [GeneratedRegex(@"^\d{4}-\d\d-\d\d \d\d:\d\d:\d\d UTC$")]
    private static partial Regex DateAndTime();

    [GeneratedRegex("^valve/heat")]
    private static partial Regex ValveHeat();

    private sealed class Lister : PlantExtension
    {
        public override string Name => "lister";

        public override string Summary => "Has trouble and a table";

        protected override Task RunAsync(ExtensionContext context, CancellationToken cancellationToken)
        {
            context.ReportDegraded(Markup);
            context.ReportTable(new("Clients", ["Address", "Requests"], [[Markup, "7"]]));
            return Task.Delay(Timeout.Infinite, cancellationToken);
        }
    }
}
