using Microsoft.Playwright;

namespace Multidrop.Web.Tests;

/// <summary>Debian's Chromium, started at its first use. It can reach nothing but loopback.</summary>
public sealed class Chromium : IAsyncLifetime
{
    public const int Desktop = 1280;
    public const int Phone = 390;

    private const int Patience = 60_000;

    private IPlaywright? playwright;
    private IBrowser? browser;

    /// <summary>Opens a page with storage of its own. Disposing it fails the test if its script has failed.</summary>
    public async Task<OpenPage> OpenAsync(Uri url, int width = Desktop)
    {
        playwright ??= await Playwright.CreateAsync();
        browser ??= await playwright.Chromium.LaunchAsync(new()
        {
            ExecutablePath = "/usr/bin/chromium",
            Args = ["--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1", "--no-proxy-server", "--disable-quic"],
        });
        Assertions.SetDefaultExpectTimeout(Patience);
        var opened = new OpenPage(await browser.NewPageAsync(new() { ViewportSize = new() { Width = width, Height = 800 } }));
        opened.Page.SetDefaultTimeout(Patience);
        await opened.Page.GotoAsync(url.ToString());
        return opened;
    }

    public Task InitializeAsync() => Task.CompletedTask;

    public async Task DisposeAsync()
    {
        if (browser is not null)
            await browser.DisposeAsync();
        playwright?.Dispose();
    }
}

/// <summary>Its classes share one browser, and take turns.</summary>
[CollectionDefinition(nameof(Chromium))]
public sealed class SharedChromium : ICollectionFixture<Chromium>;

public sealed class OpenPage : IAsyncDisposable
{
    private readonly List<string> errors = [];

    public OpenPage(IPage page)
    {
        Page = page;
        page.PageError += (_, error) => errors.Add(error);
        page.Dialog += (_, dialog) => errors.Add($"A script has opened a dialog: {dialog.Message}");
    }

    public IPage Page { get; }

    public ILocator this[string selector] => Page.Locator(selector);

    /// <summary>Saves a picture, if MULTIDROP_SCREENSHOTS names a folder.</summary>
    public async Task PictureAsync(string name)
    {
        if (Environment.GetEnvironmentVariable("MULTIDROP_SCREENSHOTS") is { } folder)
        {
            var file = Path.Combine(folder, $"{name}-{Page.ViewportSize!.Width}.png");
            await Page.ScreenshotAsync(new() { Path = file, FullPage = true });
        }
    }

    public async ValueTask DisposeAsync()
    {
        await Page.CloseAsync();
        Assert.Empty(errors);
    }
}
