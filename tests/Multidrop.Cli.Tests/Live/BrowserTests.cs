using Multidrop.Cli.Tests.Inspect;
using Multidrop.Testing;

namespace Multidrop.Cli.Tests.Live;

public class BrowserTests
{
    [NeedsFact("chromium")]
    public async Task ChromiumShowsTheSickStationFirstAndADevicesMarkupAsText()
    {
        const string Markup = "<img src=x onerror=alert(1)>";
        using var shop = new Workshop();
        await using var server = await Workshop.ServeAsync("modbus-tcp", "tcp://127.0.0.1:0", 1, 2);
        server.Line.SetDead("d2");
        server.Simulator<Modbus.ModbusSimulator>("d1")["hr:0:text(28)"] = Markup;
        await File.WriteAllTextAsync(shop.PathOf("plant.hocon"), $$"""
            multidrop.links.hall {
              endpoint = "{{server.Endpoint}}"
              devices {
                display { driver = modbus-tcp, station = 1, timeout = 30s, tags.label = "hr:0:text(28)" }
                valve { driver = modbus-tcp, station = 2, timeout = 50ms, offline-after = 1, tags.position = "hr:7" }
              }
            }
            """);
        await using var run = new ToolRun("run", shop.PathOf("plant.hocon"), "--ui-listen", "0");
        var url = (await run.LogAsync("The live page is at http://127.0.0.1:")).Split(' ')[^1];
        await run.LineAsync("valve is offline");
        await run.LineAsync("display/label = \"");

        var page = await RenderAsync(shop, url);
        Assert.DoesNotContain("CONSOLE", page.Errors, StringComparison.Ordinal);
        Assert.Contains("<title>(1) Multidrop</title>", page.Output, StringComparison.Ordinal);
        Assert.Matches("""<tbody class="rows"><tr class="sick"><td class="state offline">.{0,200}>valve</a>""", page.Output);
        Assert.Contains(">\"&lt;img src=x onerror=alert(1)&gt;\"</td>", page.Output, StringComparison.Ordinal);
        Assert.Matches("<rect [^>]*class=\"timeout\"", page.Output);
        Assert.Contains("read hr:", page.Output, StringComparison.Ordinal);

        var filtered = await RenderAsync(shop, url + "#filter=device%3Adisplay");
        Assert.Contains(">label<", filtered.Output, StringComparison.Ordinal);
        Assert.DoesNotContain(">position<", filtered.Output, StringComparison.Ordinal);
    }

    private static Task<ProgramResult> RenderAsync(Workshop shop, string url) => OutsideProgram.RunAsync(
        new("chromium",
        [
            "--headless", "--disable-gpu", "--disable-quic", "--no-first-run", "--disable-background-networking",
            "--disable-component-update",
            "--disable-sync", "--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1", "--no-proxy-server",
            $"--user-data-dir={shop.PathOf("browser")}", .. Environment.IsPrivilegedProcess ? (string[])["--no-sandbox"] : [],
            "--enable-logging=stderr", "--virtual-time-budget=1500", "--dump-dom", url,
        ]),
        120.Seconds());
}
