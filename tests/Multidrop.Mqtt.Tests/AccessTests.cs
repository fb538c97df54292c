using System.Net;
using System.Security.Cryptography;
using System.Security.Cryptography.X509Certificates;

namespace Multidrop.Mqtt.Tests;

public sealed class AccessTests
{
    [NeedsTheory("mosquitto")]
    [InlineData("""authority = ca.pem, certificate = client.pem, key = client.key""", "127.0.0.1", null)]
    [InlineData("""authority = ca.pem, certificate = client.p12, password = sesame""", "127.0.0.1", null)]
    [InlineData("""authority = ca.pem""", "127.0.0.1", "tls.certificate")]
    [InlineData("""authority = other.pem, certificate = client.pem, key = client.key""", "127.0.0.1", "certificate chain")]
    [InlineData("""authority = ca.pem, certificate = client.pem, key = client.key""", "localhost", "NameMismatch")]
    public async Task BothEndsOfTlsCheckTheOther(string tls, string host, string? trouble)
    {
        var port = Mosquitto.FreePort();
        await using var site = await Site.StartAsync(site =>
        {
            using var authority = CreateAuthority(site, "ca");
            using var other = CreateAuthority(site, "other");
            Issue(site, authority, "broker");
            Issue(site, authority, "client");
            return $"""
                listener {port} 127.0.0.1
                cafile {site.PathOf("ca.pem")}
                certfile {site.PathOf("broker.pem")}
                keyfile {site.PathOf("broker.key")}
                require_certificate true
                """;
        });

        var gateway = await site.RunAsync($$"""broker = "mqtts://{{host}}:{{port}}", tls { {{tls}} }""");

        if (trouble is null)
        {
            await site.HearAsync("multidrop/plc/level");
            return;
        }

        await site.Until(() => gateway.Trouble.Contains(trouble, StringComparison.Ordinal));
        Assert.Empty(site.Client.All);
    }

    [NeedsTheory("mosquitto", "mosquitto_passwd")]
    [InlineData("5")]
    [InlineData("3.1.1")]
    public async Task ThePasswordComesFromTheEnvironmentAndAppearsNowhere(string version)
    {
        await using var site = await Site.StartAsync(site => $"password_file {site.Write("passwords", "")}");
        await OutsideProgram.RunAsync("mosquitto_passwd", "-b", site.PathOf("passwords"), "hall2", "right-sesame");
        await site.Broker.StopAsync(ProgramSignal.Terminate);
        await site.Broker.StartAsync();
        await site.Client.ConnectAsync();
        Environment.SetEnvironmentVariable("MULTIDROP_TEST_BROKER_PASSWORD", "right-sesame");

        var gateway = await site.RunAsync($"version = {version}, username = hall2, password = wrong-sesame");
        await site.Until(() => gateway.Trouble.Contains("Check username, password", StringComparison.Ordinal));
        site.WritePlant($$"""version = {{version}}, username = hall2, password = ${MULTIDROP_TEST_BROKER_PASSWORD}""");
        await gateway.Plant.ReloadAsync();

        await site.HearAsync("multidrop/plc/level");
        Assert.DoesNotContain("sesame", site.Log + string.Concat(gateway.Status.Settings.Values), StringComparison.Ordinal);
    }

    [NeedsFact("mosquitto")]
    public async Task ATopicThatTheBrokerRefusesIsToldAndHoldsUpNoOther()
    {
        await using var site = await Site.StartAsync(
            site => $"acl_file {site.Write("acl", "topic deny multidrop/plc/level\ntopic readwrite #\n")}");
        var gateway = await site.PublishAsync("");

        await site.Until(() => gateway.Trouble.Contains("multidrop/plc/level", StringComparison.Ordinal));
        site.Plc[11] = 3;

        await site.HearAsync("multidrop/plc/order", message => message["value"] == "3");
    }

    [NeedsFact("mosquitto")]
    public async Task WhileTheBrokerAllowsNothingNothingIsLost()
    {
        await using var site = await Site.StartAsync(site => $"acl_file {site.Write("acl", "topic read #\n")}");
        var gateway = await site.RunAsync("", Site.Counter);
        await site.Until(() => gateway.Trouble.Contains("multidrop/$status cannot be published", StringComparison.Ordinal));
        await site.PollsAsync(10);

        site.Write("acl", "topic readwrite #\n");
        site.Broker.Signal(ProgramSignal.HangUp);

        var last = site.Plc.Count;
        await site.Until(() => Counts.Of(site.Client).Missing(last).Count == 0);
    }

    private static X509Certificate2 CreateAuthority(Site site, string name)
    {
        using var key = ECDsa.Create(ECCurve.NamedCurves.nistP256);
        var request = new CertificateRequest($"CN={name}", key, HashAlgorithmName.SHA256);
        request.CertificateExtensions.Add(X509BasicConstraintsExtension.CreateForCertificateAuthority());
        var authority = request.CreateSelfSigned(DateTimeOffset.UtcNow.AddDays(-2), DateTimeOffset.UtcNow.AddDays(2));
        site.Write($"{name}.pem", authority.ExportCertificatePem());
        return authority;
    }

    private static void Issue(Site site, X509Certificate2 authority, string name)
    {
        using var key = ECDsa.Create(ECCurve.NamedCurves.nistP256);
        var request = new CertificateRequest($"CN={name}", key, HashAlgorithmName.SHA256);
        var names = new SubjectAlternativeNameBuilder();
        names.AddIpAddress(IPAddress.Loopback);
        request.CertificateExtensions.Add(names.Build());
        var now = DateTimeOffset.UtcNow;
        using var issued = request.Create(authority, now.AddDays(-1), now.AddDays(1), [1, .. RandomNumberGenerator.GetBytes(8)]);
        using var whole = issued.CopyWithPrivateKey(key);
        site.Write($"{name}.pem", issued.ExportCertificatePem());
        site.Write($"{name}.key", key.ExportPkcs8PrivateKeyPem());
        File.WriteAllBytes(site.PathOf($"{name}.p12"), whole.Export(X509ContentType.Pkcs12, "sesame"));
    }
}
