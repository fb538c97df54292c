using System.Net;
using System.Security.Cryptography;
using System.Security.Cryptography.X509Certificates;
using Multidrop.Drivers;
using Multidrop.Web.Api;

namespace Multidrop.Web.Serving;

/// <summary>The section <c>multidrop.http</c>.</summary>
internal static class HttpSettings
{
    private const int ShortestNetworkSecret = 16;

    private static readonly Setting<IPEndPoint> Listen = new(
        "listen", new(IPAddress.Loopback, ListenAddress.UsualPort),
        "A port, or an IP address and a port. Off loopback it needs tokens and a certificate, or allow-insecure.",
        ListenAddress.Parse);

    private static readonly Setting<string> Hosts =
        Setting.Text("hosts", "", "The host names under which it answers, beside localhost and IP addresses.");

    private static readonly Setting Tokens = Setting.Table(
        "tokens", "Who may ask, as in scada { secret = ${SCADA_TOKEN}, role = operate }. The roles: view, operate, engineer.");

    private static readonly Setting<bool> RequireToken = Setting.Switch(
        "require-token", false, "On asks for a token even to view on loopback, as is right behind a proxy.");

    private static readonly Setting<string> Certificate =
        Setting.Text("certificate", "", "Switches TLS on: a PKCS #12 file, or a PEM file with the certificate and its chain.");

    private static readonly Setting<string> CertificateKey =
        Setting.Text("certificate-key", "", "The PEM file with the private key, if the certificate's own does not hold it.");

    private static readonly Setting<string> CertificatePassword =
        Setting.Text("certificate-password", "", "The password of the PKCS #12 file or of the private key.");

    private static readonly Setting<bool> AllowInsecure =
        Setting.Switch("allow-insecure", false, "On allows listening off loopback without TLS, or without tokens.");

    private static readonly Setting<int> Connections = Setting.Number(
        "connections", ServerOptions.UsualConnections, 1, 10_000, "The most connections at once. Any more are closed at once.");

    private static readonly Setting<int> Streams =
        Setting.Number("streams", SiteLimits.Usual.Streams, 0, 1000, "The most event streams at once.");

    private static readonly Setting<int> Rate = Setting.Number(
        "requests-per-second", SiteLimits.Usual.RequestsPerSecond, 1, 1_000_000,
        "The most requests in a second, for each token, and for each address that has none.");

    public static IReadOnlyList<Setting> All { get; } =
    [
        Listen, Hosts, PlantExtension.Writes, Tokens, RequireToken, Certificate, CertificateKey, CertificatePassword,
        AllowInsecure, Connections, Streams, Rate,
    ];

    public static void Check(ExtensionSetup setup)
    {
        CheckTokens(setup);
        var hasTokens = setup.Table(Tokens).Count > 0;
        if (!IsLoopback(setup) && !setup.Get(AllowInsecure) && !(hasTokens && setup.Has(Certificate)))
        {
            setup.Refuse(Listen.Name,
                $"{setup.Get(Listen)} can be reached from other machines, so it needs tokens and a certificate. " +
                "To do without on a network that you trust, set allow-insecure = on.");
        }

        Setting<bool>[] needingTokens = [PlantExtension.Writes, RequireToken];
        foreach (var needsTokens in needingTokens.Where(one => !hasTokens && setup.Get(one)))
        {
            setup.Refuse(needsTokens.Name,
                $"{needsTokens.Name} = on needs a token, as in tokens.scada {{ secret = ${{SCADA_TOKEN}}, role = operate }}.");
        }

        foreach (var file in ((Setting<string>[])[Certificate, CertificateKey]).Where(setup.Has))
        {
            if (!File.Exists(setup.FullPath(setup.Get(file))))
                setup.Refuse(file.Name, $"There is no file '{setup.FullPath(setup.Get(file))}'.");
        }

        if (!setup.Has(Certificate) && (setup.Has(CertificateKey) || setup.Has(CertificatePassword)))
            setup.Refuse(Certificate.Name, "A key or a password alone does not switch TLS on. Give the certificate too.");
    }

    public static ServerOptions OptionsOf(ExtensionContext context)
    {
        var setup = context.Setup;
        var table = setup.Table(Tokens);
        List<Token> tokens =
        [
            .. NamesIn(table).Select(name => new Token(
                name, table[$"{name}.secret"], Values.ToChoice<CommandRole>(table.GetValueOrDefault($"{name}.role", "view")))),
        ];
        var needsToken = setup.Get(RequireToken) || (tokens.Count > 0 && !IsLoopback(setup));
        var hosts = setup.Get(Hosts).Split(',', StringSplitOptions.TrimEntries | StringSplitOptions.RemoveEmptyEntries);
        var (certificate, chain) = setup.Has(Certificate) ? LoadCertificate(setup) : default;
        return new(setup.Get(Listen), hosts, new TokenAccess(tokens, needsToken, context.Caller))
        {
            Connections = setup.Get(Connections),
            Limits = new(setup.Get(Rate), setup.Get(Streams)),
            Certificate = certificate,
            Chain = chain,
            Logger = context.Loggers.CreateLogger(WebLog.Category),
        };
    }

    private static bool IsLoopback(ExtensionSetup setup) => IPAddress.IsLoopback(setup.Get(Listen).Address);

    private static IEnumerable<string> NamesIn(IReadOnlyDictionary<string, string> tokens) =>
        tokens.Keys.Select(key => key.Split('.')[0]).Distinct();

    private static void CheckTokens(ExtensionSetup setup)
    {
        var table = setup.Table(Tokens);
        HashSet<string> secrets = [];
        foreach (var (key, value) in table)
        {
            var mistake = key.Split('.') switch
            {
                [_, "role"] => value is "view" or "operate" or "engineer" ? null : "The role is view, operate or engineer.",
                [_, "secret"] when value.Length == 0 || value.Any(letter => letter is <= ' ' or > '~') =>
                    "A secret is made of ASCII letters, digits and signs, without spaces, and is not empty.",
                [_, "secret"] when value.Length < ShortestNetworkSecret && !IsLoopback(setup) =>
                    $"Off loopback a secret has at least {ShortestNetworkSecret} characters. 'openssl rand -hex 24' makes one.",
                [_, "secret"] => secrets.Add(value) ? null : "Another token has the same secret. Give each its own.",
                _ => "A token has a secret and a role, as in tokens.scada { secret = ${SCADA_TOKEN}, role = operate }.",
            };
            if (mistake is not null)
                setup.Refuse($"{Tokens.Name}.{key}", $"{Tokens.Name}.{key}: {mistake}");
        }

        bool LacksSecret(string name) => table.ContainsKey($"{name}.role") && !table.ContainsKey($"{name}.secret");

        foreach (var name in NamesIn(table).Where(LacksSecret))
            setup.Refuse($"{Tokens.Name}.{name}.role", $"The token '{name}' has no secret.");
    }

    private static (X509Certificate2? Own, X509Certificate2Collection? Chain) LoadCertificate(ExtensionSetup setup)
    {
        var path = setup.FullPath(setup.Get(Certificate));
        var key = setup.Has(CertificateKey) ? setup.FullPath(setup.Get(CertificateKey)) : null;
        var password = setup.Has(CertificatePassword) ? setup.Get(CertificatePassword) : null;
        try
        {
            if (UserFile.Read(path).AsSpan().IndexOf("-----BEGIN"u8) < 0)
            {
                var all = X509CertificateLoader.LoadPkcs12CollectionFromFile(path, password);
                return (all.FirstOrDefault(one => one.HasPrivateKey) ?? throw new CryptographicException("It has no key."), all);
            }

            using var pem = password is null
                ? X509Certificate2.CreateFromPemFile(path, key)
                : X509Certificate2.CreateFromEncryptedPemFile(path, password, key);
            X509Certificate2Collection chain = [];
            chain.ImportFromPemFile(path);

            // Windows does no TLS with a key that has only ever been in memory.
            return (X509CertificateLoader.LoadPkcs12(pem.Export(X509ContentType.Pkcs12), null), chain);
        }
        catch (Exception cause) when (cause is CryptographicException or ArgumentException)
        {
            throw MultidropException.Invalid(
                $"The certificate '{path}' cannot be used. Check certificate-key and certificate-password. {cause.Message}");
        }
    }
}
