using Microsoft.Playwright;
using Multidrop.Testing;
using static Microsoft.Playwright.Assertions;

namespace Multidrop.Web.Tests.Browser;

/// <summary>The page as someone uses it who asks what happened.</summary>
[Collection(nameof(Chromium))]
public class HistoryTests(Chromium chromium)
{
    /// <summary>Counts the pixels of the first chart that have the first curve's colour.</summary>
    private const string HasCurve = """
        () => {
          const canvas = document.querySelector('#history canvas');
          const pixels = canvas?.getContext('2d').getImageData(0, 0, canvas.width, canvas.height).data ?? [];
          return pixels.some((red, at) => at % 4 === 0 && Math.abs(red - 0x5f) < 8 && Math.abs(pixels[at + 1] - 0xb3) < 8);
        }
        """;

    [NeedsTheory("chromium")]
    [InlineData(Chromium.Desktop)]
    [InlineData(Chromium.Phone)]
    public async Task CurvesOutagesAndAlarmsShareAnAxisAndTextStaysText(int width)
    {
        await using var plant = await RecordingPlant.StartAsync();
        await plant.Served.Simulated.Plant.ExecuteAsync(
            new WriteTagCommand(new(ServedPlant.Markup, "test", CommandRole.Operate), "drive/setpoint", 21));
        await using var page = await chromium.OpenAsync(plant.Served.Url, width);

        await Expect(page["#history .curve"].First).ToContainTextAsync("drive/setpoint10 to 45.5 Hz");
        await Expect(page["#history .uplot"]).ToHaveCountAsync(3);
        await Expect(page["#history .spells.outage"]).ToContainTextAsync("valve");
        await Expect(page["#history .spells.alarm"]).ToContainTextAsync("drive/setpoint fast 1 alarm");
        await Expect(page["#history .entries"]).ToContainTextAsync($"{ServedPlant.Markup} (via test): write setpoint=21: done");
        await page.Page.WaitForFunctionAsync(HasCurve);
        await page.PictureAsync("history");

        var (chart, lane) = (await BoxAsync(page["#history .u-over"]), await BoxAsync(page["#history .spells svg"]));
        Assert.InRange(chart.X - lane.X, -1, 1);
        Assert.InRange(chart.Width - lane.Width, -1, 1);
        Assert.True(await page["#history"].EvaluateAsync<bool>("section => section.scrollWidth <= section.clientWidth"));
        await Expect(page["#history img, #history .troubles p"]).ToHaveCountAsync(0);
    }

    [NeedsFact("chromium")]
    public async Task TagsAreChosenThePeriodIsZoomedAndAFailuresBytesAreSaved()
    {
        await using var plant = await RecordingPlant.StartAsync();
        await using var page = await chromium.OpenAsync(plant.Served.Url);

        await page.Page.GetByLabel("Remove drive/energy").ClickAsync();
        await Expect(page["#history .uplot"]).ToHaveCountAsync(2);
        await page.Page.GetByLabel("Add a tag").SelectOptionAsync("drive/energy");
        await Expect(page["#history .curve"].Last).ToContainTextAsync("12345678.9 kWh");
        await page.Page.GetByLabel("Kind of entry").SelectOptionAsync("state");
        await Expect(page["#history .entries"]).Not.ToContainTextAsync("write setpoint");
        var download = await page.Page.RunAndWaitForDownloadAsync(() => page["#history [data-capture]"].First.ClickAsync());
        Assert.Equal([0x0A, 0x0D, 0x0D, 0x0A], (await File.ReadAllBytesAsync(await download.PathAsync()))[..4]);

        // The first tenth of the last hour lies before the plant's start.
        await page["#history [data-length='3600000']"].ClickAsync();
        await Expect(page["#history [data-length='3600000']"]).ToHaveAttributeAsync("aria-pressed", "true");
        await page["#history .u-over"].First.ScrollIntoViewIfNeededAsync();
        var (chart, mouse) = (await BoxAsync(page["#history .u-over"]), page.Page.Mouse);
        await mouse.MoveAsync(chart.X + 5, chart.Y + 50);
        await mouse.DownAsync();
        await mouse.MoveAsync(chart.X + (chart.Width / 10), chart.Y + 50, new() { Steps = 3 });
        await mouse.UpAsync();
        await Expect(page["#history .entries"]).ToHaveTextAsync("No entry in this period.");
        await Expect(page["#history [aria-pressed='true']"]).ToHaveCountAsync(0);
        await page["#history [data-length='300000']"].ClickAsync();
        await Expect(page["#history .entries"]).ToContainTextAsync("offline");
    }

    private static async Task<LocatorBoundingBoxResult> BoxAsync(ILocator all) => (await all.First.BoundingBoxAsync())!;
}
