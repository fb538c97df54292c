using Microsoft.Playwright;
using Multidrop.Simulation;
using Multidrop.Testing;
using static Microsoft.Playwright.Assertions;

namespace Multidrop.Web.Tests;

public class BrowserTests
{
    [NeedsTheory("chromium")]
    [InlineData(1280)]
    [InlineData(390)]
    public async Task AnOperatorFindsAFaultWritesATagAndSeesThePlantStop(int width)
    {
        await using var plant = await ServedPlant.StartAsync();
        plant.Simulated.Line("hall").SetDead("valve");
        plant.Simulated.Line("hall").FailOnce(Fault.DamagedReply, "drive");
        using var playwright = await Playwright.CreateAsync();
        await using var browser = await playwright.Chromium.LaunchAsync(new()
        {
            ExecutablePath = "/usr/bin/chromium",
            Args = ["--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1", "--no-proxy-server", "--disable-quic"],
        });
        SetDefaultExpectTimeout(30_000);
        var page = await browser.NewPageAsync(new() { ViewportSize = new() { Width = width, Height = 800 } });
        List<string> errors = [];
        page.PageError += (_, error) => errors.Add(error);
        await page.GotoAsync(plant.Client.BaseAddress!.ToString());

        await Expect(page.Locator("#stations")).ToContainTextAsync("No reply");
        await Expect(page.Locator("#tags")).ToContainTextAsync("12345678.9 kWh");
        await Expect(page.Locator("#tags")).ToContainTextAsync($"\"{ServedPlant.Markup}\" {ServedPlant.Markup}");
        await AssertNothingIsCutAsync(page, "plant");
        await TabAcrossARefreshAsync(page);
        await PauseAndCopyAsync(page);
        await WriteByKeyboardAsync(page, plant);
        await AssertNothingIsCutAsync(page, "device");
        await Expect(page.Locator("main img")).ToHaveCountAsync(0);

        await plant.Simulated.DisposeAsync();
        await page.Locator("section:visible").Last.ScrollIntoViewIfNeededAsync();
        await Expect(page.Locator("#trouble")).ToBeInViewportAsync();
        await Expect(page.Locator("#stations .fresh")).ToBeHiddenAsync();
        await Expect(page.Locator("#stations")).Not.ToContainTextAsync("link-down");
        Assert.Empty(errors);
    }

    private static async Task AssertNothingIsCutAsync(IPage page, string view)
    {
        if (Environment.GetEnvironmentVariable("MULTIDROP_SCREENSHOTS") is { } folder)
        {
            await page.ScreenshotAsync(
                new() { Path = Path.Combine(folder, $"{view}-{page.ViewportSize!.Width}.png"), FullPage = true });
        }

        Assert.Empty(await page.EvaluateAsync<string[]>(
            "[...document.querySelectorAll('html, section')].filter(one => one.scrollWidth > one.clientWidth).map(one => one.id)"));
    }

    private static async Task TabAcrossARefreshAsync(IPage page)
    {
        await page.Locator("#summary a").First.FocusAsync();
        for (var presses = 0; await page.Locator("#tags a:focus").CountAsync() == 0; presses++)
        {
            Assert.InRange(presses, 0, 40);
            await page.Keyboard.PressAsync("Tab");
        }

        var focused = await page.EvaluateHandleAsync("document.activeElement");
        await Expect(page.Locator("#clock")).Not.ToHaveTextAsync(await page.InnerTextAsync("#clock"));
        Assert.True(await focused.EvaluateAsync<bool>("node => node === document.activeElement"));
    }

    private static async Task PauseAndCopyAsync(IPage page)
    {
        await page.ClickAsync("#pause");
        var held = await page.InnerHTMLAsync("main");
        await page.Keyboard.PressAsync("Escape");
        await page.Locator("#stations a").First.ClickAsync();
        await page.Locator("[data-action=copy]").First.ClickAsync();
        Assert.Matches("^[0-9A-F]{2}( [0-9A-F]{2}){7}$", (await page.EvaluateAsync<string>("getSelection().toString()")).Trim());
        Assert.Equal(held, await page.InnerHTMLAsync("main"));
        await page.ClickAsync("#pause");
        await page.FillAsync("#filter", "kWh");
        await Expect(page.Locator("#tags tbody tr")).ToHaveCountAsync(1);
    }

    private static async Task WriteByKeyboardAsync(IPage page, ServedPlant plant)
    {
        await page.Locator("#stations a.name", new() { HasText = "drive" }).PressAsync("Enter");
        await page.PressAsync("#account", "Enter");
        await page.Keyboard.TypeAsync("operate-secret\n");
        await page.GetByLabel("Write setpoint").PressAsync("Enter");
        await page.Keyboard.TypeAsync("25.5\n");
        await Expect(page.Locator("dialog dd")).ToHaveTextAsync(["drive", "setpoint", "10 Hz", "25.5 Hz"]);
        Assert.Equal(0, plant.Writes);
        await page.Keyboard.PressAsync("Tab");
        await page.Keyboard.PressAsync("Enter");
        await Expect(page.Locator("dialog")).ToContainTextAsync("Written.");
        await page.Keyboard.PressAsync("Escape");
        await Expect(page.Locator("#tags .scale").First).ToContainTextAsync("25.5 Hz");
        Assert.Equal(1, plant.Writes);
    }
}
