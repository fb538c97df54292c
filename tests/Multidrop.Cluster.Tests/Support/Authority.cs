using System.Security.Cryptography;
using System.Security.Cryptography.X509Certificates;

namespace Multidrop.Cluster.Tests;

/// <summary>A certificate authority that exists for one test.</summary>
internal sealed class Authority(string name) : IDisposable
{
    private readonly X509Certificate2 root = CreateRoot(name);

    public string Pem => root.ExportCertificatePem() + "\n";

    public X509Certificate2 Issue(string subject, int validDays = 1, bool onlyForServers = false)
    {
        using var key = ECDsa.Create(ECCurve.NamedCurves.nistP256);
        var request = new CertificateRequest($"CN={subject}", key, HashAlgorithmName.SHA256);
        if (onlyForServers)
            request.CertificateExtensions.Add(new X509EnhancedKeyUsageExtension([new Oid("1.3.6.1.5.5.7.3.1")], critical: false));
        var now = DateTimeOffset.UtcNow;
        using var issued = request.Create(root, now.AddDays(-2), now.AddDays(validDays), [1, .. RandomNumberGenerator.GetBytes(8)]);
        return issued.CopyWithPrivateKey(key);
    }

    public void Dispose() => root.Dispose();

    private static X509Certificate2 CreateRoot(string name)
    {
        using var key = ECDsa.Create(ECCurve.NamedCurves.nistP256);
        var request = new CertificateRequest($"CN={name}", key, HashAlgorithmName.SHA256);
        request.CertificateExtensions.Add(X509BasicConstraintsExtension.CreateForCertificateAuthority());
        return request.CreateSelfSigned(DateTimeOffset.UtcNow.AddDays(-3), DateTimeOffset.UtcNow.AddDays(3));
    }
}
