using System.Security.Cryptography;
using System.Security.Cryptography.X509Certificates;
using Multidrop.Simulation;
using Multidrop.Testing;

namespace Multidrop.Web.Tests;

public sealed class TlsTests : IDisposable
{
    private const string Password = "key-secret";

    private readonly DirectoryInfo folder = Directory.CreateTempSubdirectory("multidrop-");
    private readonly X509Certificate2 certificate = LoopbackCertificate.Create();

    public TlsTests()
    {
        using var key = certificate.GetECDsaPrivateKey()!;
        var cipher = new PbeParameters(PbeEncryptionAlgorithm.Aes128Cbc, HashAlgorithmName.SHA256, 1);
        File.WriteAllText(PathOf("plant.crt"), certificate.ExportCertificatePem());
        File.WriteAllText(PathOf("plant.key"), key.ExportPkcs8PrivateKeyPem());
        File.WriteAllText(PathOf("locked.key"), key.ExportEncryptedPkcs8PrivateKeyPem(Password, cipher));
        File.WriteAllLines(PathOf("both.pem"), [certificate.ExportCertificatePem(), key.ExportPkcs8PrivateKeyPem()]);
        File.WriteAllBytes(PathOf("plant.pfx"), certificate.Export(X509ContentType.Pkcs12, Password));
    }

    [Theory]
    [InlineData("both.pem", null, null)]
    [InlineData("plant.crt", "plant.key", null)]
    [InlineData("plant.crt", "locked.key", Password)]
    [InlineData("plant.pfx", null, Password)]
    public async Task ItServesWithEachKindOfFileAndNeverWithoutTls(string file, string? key, string? password)
    {
        await using var plant = await ServedPlant.StartAsync(Settings(file, key, password));
        using var handler = new SocketsHttpHandler { UseProxy = false };
        handler.SslOptions.CertificateChainPolicy = new()
        {
            TrustMode = X509ChainTrustMode.CustomRootTrust,
            RevocationMode = X509RevocationMode.NoCheck,
            CustomTrustStore = { certificate },
        };
        using var client = new HttpClient(handler) { BaseAddress = plant.Url };

        Assert.Equal("https", plant.Url.Scheme);
        Assert.Contains("12345678.9", await client.GetStringAsync("api/v1/tags/drive/energy"), StringComparison.Ordinal);
        await Assert.ThrowsAsync<HttpRequestException>(() => client.GetStringAsync($"http://{plant.Url.Authority}/health"));
    }

    [Theory]
    [InlineData("plant.crt", null, null)]
    [InlineData("plant.crt", "locked.key", "wrong-secret")]
    [InlineData("plant.pfx", null, "wrong-secret")]
    [InlineData("plant.key", null, null)]
    public async Task ACertificateThatCannotBeUsedFailsTheExtensionAndNotThePolls(string file, string? key, string? password)
    {
        await using var simulated = new SimulatedPlant(
            plant => ServedPlant.AddLinks(plant).AddHttp(ServedPlant.Settings(Settings(file, key, password))));
        await simulated.StartAsync();
        await simulated.Plant.Subscribe("drive/energy").FirstAsync(sample => sample.Error is null);

        // For the moment of each restart it has no reason.
        Assert.True(SpinWait.SpinUntil(
            () => simulated.Plant.Extensions[0] is { State: ExtensionState.Failed, Reason: { } reason }
                && reason.Contains("cannot be used", StringComparison.Ordinal)
                && !reason.Contains("-secret", StringComparison.Ordinal),
            ServedPlant.Patience));
    }

    public void Dispose()
    {
        certificate.Dispose();
        folder.Delete(recursive: true);
    }

    private string[] Settings(string file, string? key, string? password) =>
    [
        $"certificate={PathOf(file)}",
        .. key is null ? [] : (string[])[$"certificate-key={PathOf(key)}"],
        .. password is null ? [] : (string[])[$"certificate-password={password}"],
    ];

    private string PathOf(string name) => Path.Combine(folder.FullName, name);
}
