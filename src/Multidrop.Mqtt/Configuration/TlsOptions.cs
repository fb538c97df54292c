using System.Net.Security;
using System.Security.Cryptography;
using System.Security.Cryptography.X509Certificates;
using Multidrop.Drivers;

namespace Multidrop.Mqtt;

/// <summary>The certificates for one connection. They are read anew for each, so a renewed one needs no restart.</summary>
internal sealed class TlsOptions(string host) : IDisposable
{
    private readonly X509Certificate2Collection authorities = [];
    private readonly X509Certificate2Collection chain = [];
    private X509Certificate2? own;

    /// <summary>Null once a mistake has been given to <paramref name="refuse"/>, with its setting.</summary>
    public static TlsOptions? Load(ExtensionSetup setup, string host, Action<string, string> refuse)
    {
        var tls = new TlsOptions(host);
        var isSound = Read(MqttSettings.Authority, tls.LoadAuthorities);
        isSound &= Read(MqttSettings.Certificate, path => tls.LoadOwn(path, setup));
        if (setup.Has(MqttSettings.Key) && !setup.Has(MqttSettings.Certificate))
        {
            refuse(MqttSettings.Key.Name, "There is a tls.key but no tls.certificate. Give both.");
            isSound = false;
        }

        if (isSound)
            return tls;
        tls.Dispose();
        return null;

        bool Read(Setting<string> setting, Action<string> load)
        {
            try
            {
                if (setup.Has(setting))
                    load(setup.FullPath(setup.Get(setting)));
                return true;
            }
            catch (Exception cause)
                when (cause is IOException or UnauthorizedAccessException or CryptographicException or ArgumentException)
            {
                refuse(setting.Name, $"{setting.Name}: {setup.Get(setting)} cannot be used. {cause.Message} {setting.Meaning}");
                return false;
            }
        }
    }

    public SslClientAuthenticationOptions ForHandshake()
    {
        var options = new SslClientAuthenticationOptions { TargetHost = host };
        if (own is not null)
            options.ClientCertificateContext = SslStreamCertificateContext.Create(own, chain, offline: true);
        if (authorities.Count > 0)
        {
            options.CertificateChainPolicy = new()
            {
                TrustMode = X509ChainTrustMode.CustomRootTrust,
                RevocationMode = X509RevocationMode.NoCheck,
                DisableCertificateDownloads = true,
            };
            options.CertificateChainPolicy.CustomTrustStore.AddRange(authorities);
        }

        return options;
    }

    public void Dispose()
    {
        own?.Dispose();
        foreach (var certificate in authorities.Concat(chain))
            certificate.Dispose();
    }

    private void LoadAuthorities(string path)
    {
        authorities.ImportFromPemFile(path);
        if (authorities.Count == 0)
            throw new CryptographicException("It holds no certificate.");
    }

    private void LoadOwn(string path, ExtensionSetup setup)
    {
        var password = setup.Get(MqttSettings.KeyPassword);
        var content = File.ReadAllBytes(path);
        if (content.AsSpan().IndexOf("-----BEGIN "u8) < 0)
        {
            chain.AddRange(X509CertificateLoader.LoadPkcs12Collection(content, password));
            own = chain.FirstOrDefault(certificate => certificate.HasPrivateKey)
                ?? throw new CryptographicException("It holds no private key.");
            return;
        }

        var key = setup.Has(MqttSettings.Key) ? setup.FullPath(setup.Get(MqttSettings.Key)) : path;
        using var pair = password.Length == 0
            ? X509Certificate2.CreateFromPemFile(path, key)
            : X509Certificate2.CreateFromEncryptedPemFile(path, password, key);

        // Windows cannot use a key that came straight from PEM.
        own = X509CertificateLoader.LoadPkcs12(pair.Export(X509ContentType.Pkcs12), null);
        chain.ImportFromPemFile(path);
    }
}
