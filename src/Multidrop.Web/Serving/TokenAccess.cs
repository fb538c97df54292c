using System.Security.Cryptography;
using System.Text;
using Microsoft.AspNetCore.Http;
using Multidrop.Web.Api;

namespace Multidrop.Web.Serving;

/// <summary>One of the plant's tokens. It keeps only a digest, so that comparing tells nothing of the secret's length.</summary>
internal sealed class Token(string name, string secret, CommandRole role)
{
    private readonly byte[] digest = DigestOf(secret);

    public string Name => name;

    public CommandRole Role => role;

    public static byte[] DigestOf(string secret) => SHA256.HashData(Encoding.UTF8.GetBytes(secret));

    public bool Matches(byte[] offered) => CryptographicOperations.FixedTimeEquals(digest, offered);
}

/// <summary>Knows a visitor by the bearer token in its request.</summary>
internal sealed class TokenAccess(IReadOnlyList<Token> tokens, bool needsToken, Func<string, CommandRole, CommandCaller> callerOf)
    : IAccess
{
    private const string Scheme = "Bearer ";

    public bool TakesTokens => tokens.Count > 0;

    public Visitor? Identify(HttpContext http)
    {
        var header = http.Request.Headers.Authorization.ToString();
        if (!header.StartsWith(Scheme, StringComparison.OrdinalIgnoreCase))
            return needsToken ? null : new(callerOf(Visitor.Anonymous, CommandRole.View), CommandRole.View, IsKnown: false);

        // Every token is compared, so that the time does not tell which one matched.
        var offered = Token.DigestOf(header[Scheme.Length..].Trim());
        return tokens.Where(token => token.Matches(offered)).ToList() is [var found]
            ? new(callerOf(found.Name, found.Role), found.Role, IsKnown: true)
            : null;
    }
}
