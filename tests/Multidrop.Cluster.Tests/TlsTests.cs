using System.Security.Cryptography.X509Certificates;
using Multidrop.Modbus;

namespace Multidrop.Cluster.Tests;

public sealed class TlsTests
{
    [Fact]
    public async Task ANodeWithTheWrongCertificateGetsNoAccessAndDisturbsNobody()
    {
        await using var plcs = await Plcs.StartAsync(2);
        await using var site = new Site();
        using var ours = new Authority("Plant");
        using var theirs = new Authority("Elsewhere");
        using var first = ours.Issue("first");
        using var second = ours.Issue("second");
        using var wrong = theirs.Issue("wrong");
        site.Write("authority.pem", ours.Pem);
        await File.WriteAllBytesAsync(site.PathOf("node.pfx"), first.Export(X509ContentType.Pkcs12, "secret"));
        var file = site.Write("plant.hocon", site.NodeList + plcs.Links() +
            "multidrop.cluster.tls { certificate = node.pfx, password = secret, authority = authority.pem }");
        NodeOptions WithPem(int index, X509Certificate2 certificate, string? authority = null) => new(site.Names[index])
        {
            ["tls.certificate"] = site.Write($"{index}.pem", certificate.ExportCertificatePem()),
            ["tls.key"] = site.Write($"{index}.key", certificate.GetECDsaPrivateKey()!.ExportPkcs8PrivateKeyPem()),
            ["tls.password"] = "",
            ["tls.authority"] = authority,
        };

        // It trusts our nodes, so only their own checks keep it out.
        var outsider = await site.StartAsync(WithPem(2, wrong, site.Write("both.pem", ours.Pem + theirs.Pem)), file);
        var write = outsider.Plant.Device<ModbusClient>("plc0").WriteRegisterAsync(9, 666);
        var nodes = await Task.WhenAll(site.StartAsync(0, file), site.StartAsync(WithPem(1, second), file));
        await site.UntilSettled(nodes);
        await site.Until(() => nodes.All(node => node.Log.Contains("A peer was refused. The certificate 'CN=wrong'")));

        foreach (var node in nodes)
            await node.Plant.Device<ModbusClient>("plc0").WriteRegisterAsync(8, 1);
        Assert.All(nodes, node => Assert.DoesNotContain("will join again", node.Log));
        Assert.Empty(outsider.Links);
        Assert.Empty(outsider.Plant.GetClusterStatus().Members);
        Assert.Null(outsider.Plant.Latest("plc0/level")?.Value);
        await outsider.DisposeAsync();
        await write.FailsAs(ErrorKind.LinkDown);
        Assert.Equal(new ushort[] { 1, 0 }, plcs[0]["hr:8[2]"]);
    }

    [Fact]
    public void OnlyACertificateOfTheAuthorityThatIsInDateAndFitForBothEndsPasses()
    {
        using var authority = new Authority("Plant");
        using var namesake = new Authority("Plant");
        var trusted = new X509Certificate2Collection();
        trusted.ImportFromPem(authority.Pem);
        var credentials = new Credentials(authority.Issue("node"), trusted);
        Assert.Null(credentials.Objection(authority.Issue("other")));
        Assert.NotNull(credentials.Objection(null));
        Assert.NotNull(credentials.Objection(namesake.Issue("other")));
        Assert.NotNull(credentials.Objection(authority.Issue("expired", validDays: -1)));
        Assert.NotNull(credentials.Objection(authority.Issue("server", onlyForServers: true)));
    }
}
