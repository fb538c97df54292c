using System.Security.Cryptography;
using System.Security.Cryptography.X509Certificates;
using System.Text.RegularExpressions;
using Multidrop.Configuration;
using Multidrop.Drivers;

namespace Multidrop.Cluster;

/// <summary>
/// This node's certificate, and the authorities that vouch for the others. The machine's own trust store plays no part.
/// </summary>
internal sealed partial class Credentials(X509Certificate2 certificate, X509Certificate2Collection authorities)
{
    public X509Certificate2 Certificate => certificate;

    /// <summary>Null once a mistake has been reported.</summary>
    public static Credentials? Load(NodeOptions given, ProblemList problems)
    {
        var own = Read(ClusterSettings.Certificate, path => LoadCertificate(path, PathOf(ClusterSettings.Key), given));
        var authorities = Read(ClusterSettings.Authority, LoadAuthorities);
        if (own is null || authorities is null)
            return null;
        var credentials = new Credentials(own, authorities);
        if (credentials.Objection(own) is { } objection)
            problems.Add(given, ClusterSettings.Certificate.Name, $"The other nodes would refuse this node. {objection}");
        return credentials;

        // A name in a plant file is relative to that file.
        string? PathOf(Setting setting) => given[setting.Name] is { Length: > 0 } name
            ? Path.Combine(Path.GetDirectoryName(FileOfPlace().Match(ProblemList.PlaceOf(given, setting.Name)).Value) ?? "", name)
            : null;

        T? Read<T>(Setting setting, Func<string, T> load)
            where T : class
        {
            var path = PathOf(setting) ?? "";
            try
            {
                return File.Exists(path) ? load(path) : throw new IOException("There is no such file.");
            }
            catch (Exception cause)
                when (cause is IOException or UnauthorizedAccessException or CryptographicException or ArgumentException)
            {
                problems.Add(given, setting.Name, $"{setting.Name}: {path} cannot be used. {cause.Message} {setting.Meaning}");
                return null;
            }
        }
    }

    /// <summary>Why a certificate is not a node's; null if it is.</summary>
    public string? Objection(X509Certificate2? presented)
    {
        if (presented is null)
            return "It showed no certificate.";
        using var chain = new X509Chain();
        chain.ChainPolicy = new()
        {
            TrustMode = X509ChainTrustMode.CustomRootTrust,
            RevocationMode = X509RevocationMode.NoCheck,
            DisableCertificateDownloads = true,

            // Each node is both the server and the client of the others.
            ApplicationPolicy = { new Oid("1.3.6.1.5.5.7.3.1"), new Oid("1.3.6.1.5.5.7.3.2") },
        };
        chain.ChainPolicy.CustomTrustStore.AddRange(authorities);
        return chain.Build(presented) ? null : Words.Printable(
            $"The certificate '{presented.Subject}' of the issuer '{presented.Issuer}' does not pass " +
            $"({string.Join("; ", chain.ChainStatus.Select(status => status.StatusInformation.Trim()).Distinct())}). " +
            "It must come from tls.authority, be in date, and serve for both server and client authentication.");
    }

    private static X509Certificate2 LoadCertificate(string path, string? key, NodeOptions given)
    {
        var password = given[ClusterSettings.Password.Name];
        if (key is null)
        {
            return X509CertificateLoader.LoadPkcs12FromFile(path, password) is { HasPrivateKey: true } whole
                ? whole
                : throw new CryptographicException("It holds no private key.");
        }

        using var pair = string.IsNullOrEmpty(password)
            ? X509Certificate2.CreateFromPemFile(path, key)
            : X509Certificate2.CreateFromEncryptedPemFile(path, password, key);

        // Windows cannot serve TLS with a key that came straight from PEM.
        return X509CertificateLoader.LoadPkcs12(pair.Export(X509ContentType.Pkcs12), null);
    }

    private static X509Certificate2Collection LoadAuthorities(string path)
    {
        var all = new X509Certificate2Collection();
        all.ImportFromPemFile(path);
        return all.Count > 0 ? all : throw new CryptographicException("It holds no certificate.");
    }

    [GeneratedRegex(@"^.*(?=:\d+:\d+$)")]
    private static partial Regex FileOfPlace();
}
