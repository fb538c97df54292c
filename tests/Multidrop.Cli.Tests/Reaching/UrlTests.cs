using System.Net;
using System.Security.Cryptography.X509Certificates;
using Microsoft.AspNetCore.Builder;
using Microsoft.AspNetCore.Hosting;
using Microsoft.AspNetCore.Http;
using Multidrop.Cli.Reaching;
using Multidrop.Testing;

namespace Multidrop.Cli.Tests.Reaching;

public class UrlTests
{
    [Fact]
    public async Task OverTlsOnlyATrustedCertificateGetsTheToken()
    {
        await using var bench = await Bench.StartAsync();
        using var certificate = LoopbackCertificate.Create();
        var trusted = bench.Save("plant.crt", certificate.ExportCertificatePem());
        bench.Save("plant.key", certificate.GetECDsaPrivateKey()!.ExportPkcs8PrivateKeyPem());
        var file = bench.SavePlant("""tags."a,b c" { address = "hr:1", access = read-write }""");
        await File.AppendAllTextAsync(file, """

            multidrop.http {
              listen = 0, writes = on, certificate = plant.crt, certificate-key = plant.key
              tokens.me { secret = open-sesame, role = operate }
            }
            """);
        await using var run = new ToolRun("run", file);
        var url = (await run.LogAsync("The HTTP API")).Split(' ')[^1];
        string[] way = ["--url", url, "--token-file", bench.Save("token", "open-sesame")];
        await run.LineAsync("plc is online");

        var untrusted = await ToolRun.RunAsync(["write", "a,b c=5", .. way]);
        Assert.Equal((1, (ushort)0), (untrusted.Status, (ushort)bench.Modbus["hr:1"]));
        Assert.Contains("give --ca-file", untrusted.Errors, StringComparison.Ordinal);
        Assert.Equal(2, (await ToolRun.RunAsync(["status", "--ca-file", file, .. way])).Status);

        Assert.Equal(0, (await ToolRun.RunAsync(["write", "a,b c=7", "--ca-file", trusted, .. way])).Status);
        await using var watch = new ToolRun(["watch", "plc/a,b c", "--ca-file", trusted, .. way]);
        await watch.LineAsync("plc/a,b c = 7");
    }

    [Fact]
    public void ATokenCrossesTheNetworkUnencryptedOnlyIfThatIsAskedFor()
    {
        var error = Assert.Throws<MultidropException>(() => new RemotePlant("http://hall.example", "token", false, null));

        Assert.Contains("--allow-insecure", error.Message, StringComparison.Ordinal);
        new RemotePlant("http://hall.example", "token", allowsInsecure: true, null).Dispose();
    }

    [Theory]
    [InlineData("--url http://me:open-sesame@PLACE", "and no token")]
    [InlineData("--url http://PLACE --timeout 1s", "does not go with --url")]
    [InlineData("--plant plant.hocon --token-file TOKEN", "Give --url too")]
    public async Task AWrongCallIsRefusedBeforeAnythingIsSent(string flags, string complaint)
    {
        await using var bench = await Bench.StartAsync();
        var token = bench.Save("token", "open-sesame");
        var words = flags.Replace("PLACE", new Uri(bench.Server.Endpoint).Authority, StringComparison.Ordinal).Split(' ');

        var run = await ToolRun.RunAsync(["read", "hr:0", .. words.Select(word => word == "TOKEN" ? token : word)]);

        Assert.Equal(2, run.Status);
        Assert.Contains(complaint, run.Errors, StringComparison.Ordinal);
        Assert.DoesNotContain("open-sesame", run.Errors, StringComparison.Ordinal);
    }

    [Theory]
    [InlineData(null)]
    [InlineData(502)]
    [InlineData(307)]
    [InlineData(200)]
    public async Task ACommandWhoseAnswerIsLostOrAProxysHasAnUnknownOutcomeAndIsSentOnce(int? status)
    {
        var commands = 0;
        var builder = WebApplication.CreateEmptyBuilder(new());
        builder.WebHost.UseKestrelCore().ConfigureKestrel(kestrel => kestrel.Listen(IPAddress.Loopback, 0));
        await using var proxy = builder.Build();
        proxy.Run(http =>
        {
            http.Response.ContentType = "application/json";
            if (HttpMethods.IsGet(http.Request.Method))
                return http.Response.WriteAsync("""{"items": [{"device": "plc"}]}""");
            Interlocked.Increment(ref commands);
            if (status is null)
                http.Abort();
            http.Response.StatusCode = status ?? 500;
            http.Response.Headers.Location = "/elsewhere";
            return http.Response.WriteAsync("{}");
        });
        await proxy.StartAsync();

        var run = await ToolRun.RunAsync("call", "--json", "--url", proxy.Urls.First(), "print", "text=x");

        Assert.Equal((1, "outcome-unknown", 1), (run.Status, Assert.Single(run.Json).Field("error"), commands));
        await proxy.StopAsync();
    }
}
