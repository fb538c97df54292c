using Multidrop.Testing;
using static Microsoft.Playwright.Assertions;

namespace Multidrop.Web.Tests.Browser;

/// <summary>The page as someone uses it who changes something, by keyboard alone.</summary>
[Collection(nameof(Chromium))]
public class WorkingTests(Chromium chromium)
{
    [NeedsFact("chromium")]
    public async Task ATagIsWrittenOnceAndOnlyAfterItsConfirmation()
    {
        await using var plant = await ServedPlant.StartAsync();
        await using var page = await chromium.OpenAsync(plant.Url, Chromium.Phone);
        var keyboard = page.Page.Keyboard;
        await page["#stations a.name"].Filter(new() { HasText = "drive" }).PressAsync("Enter");
        await Expect(page["#place a"]).ToBeFocusedAsync();
        await Expect(page["#tags button"]).ToHaveCountAsync(0);
        await SignInAsync(page, "operate-secret");
        await Expect(page["#tags button"]).ToHaveCountAsync(1);
        await Expect(page["#operations"]).ToBeHiddenAsync();

        // An Enter too many lands on Cancel.
        await AskToWriteAsync(page, "7");
        await keyboard.PressAsync("Enter");
        await Expect(page["dialog"]).ToBeHiddenAsync();

        await AskToWriteAsync(page, "51");
        await ConfirmAsync(page, "51 Hz is above its max of 50 Hz");
        Assert.Equal(0, plant.Writes);

        await AskToWriteAsync(page, "25.5");
        await page.PictureAsync("confirmation");
        await ConfirmAsync(page, "Written.");
        await Expect(page["#tags .scale"].First).ToContainTextAsync("25.5 Hz");
        await Expect(page.Page.GetByLabel("Write setpoint")).ToBeFocusedAsync();
        Assert.Equal((1, (ushort)255), (plant.Writes, (ushort)plant.Drive["hr:1"]));
    }

    [NeedsFact("chromium")]
    public async Task AnOperationIsConfirmedAndALostAnswerIsAnUnknownOutcome()
    {
        await using var plant = await ServedPlant.StartAsync("require-token=on");
        await using var page = await chromium.OpenAsync(new(plant.Url, "#device=drive"));
        await Expect(page["#trouble"]).ToContainTextAsync("Sign in to see this plant.");
        await SignInAsync(page, "wrong");
        await Expect(page["dialog"]).ToContainTextAsync("none of this plant's tokens");
        await page.Page.Keyboard.TypeAsync("engineer-secret\n");

        await page.Page.GetByLabel("Run write-registers").PressAsync("Enter");
        await page.Page.Keyboard.TypeAsync("30");
        await page.Page.Keyboard.PressAsync("Tab");
        await page.Page.Keyboard.TypeAsync("7,8\n");
        await Expect(page["dialog dd"]).ToHaveTextAsync(["drive", "write-registers", "repeatable-write", "30", "7,8"]);
        await page.PictureAsync("operation");
        Assert.Equal(0, plant.Writes);
        await ConfirmAsync(page, "Done.");
        Assert.Equal((1, (ushort)8), (plant.Writes, (ushort)plant.Drive["hr:31"]));

        await page.Page.RouteAsync("**/tags/drive/setpoint", route => route.AbortAsync());
        await AskToWriteAsync(page, "7");
        await ConfirmAsync(page, "outcome-unknown");

        Assert.DoesNotContain("secret", page.Page.Url, StringComparison.Ordinal);
        await page["#account"].PressAsync("Enter");
        await Expect(page["#tags tbody tr"]).ToHaveCountAsync(0);
    }

    private static async Task SignInAsync(OpenPage page, string token)
    {
        await page["#account"].PressAsync("Enter");
        await page.Page.Keyboard.TypeAsync($"{token}\n");
    }

    private static async Task AskToWriteAsync(OpenPage page, string value)
    {
        await Expect(page.Page.GetByLabel("Write setpoint")).ToBeVisibleAsync();
        await page.Page.GetByLabel("Write setpoint").PressAsync("Enter");
        await page.Page.Keyboard.TypeAsync($"{value}\n");
        await Expect(page["dialog dd"]).ToHaveTextAsync(["drive", "setpoint", "10 Hz", $"{value} Hz"]);
    }

    private static async Task ConfirmAsync(OpenPage page, string outcome)
    {
        await page.Page.Keyboard.PressAsync("Tab");
        await page.Page.Keyboard.PressAsync("Enter");
        await Expect(page["dialog"]).ToContainTextAsync(outcome);
        await page.Page.Keyboard.PressAsync("Escape");
    }
}
