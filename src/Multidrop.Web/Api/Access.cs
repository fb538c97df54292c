using Microsoft.AspNetCore.Http;

namespace Multidrop.Web.Api;

/// <summary>Says who has sent a request.</summary>
internal interface IAccess
{
    /// <summary>Whether the page should offer to sign in with a token.</summary>
    bool TakesTokens { get; }

    /// <summary>Null for someone who may see nothing.</summary>
    Visitor? Identify(HttpContext http);
}

/// <summary>Who has sent a request.</summary>
/// <param name="Caller">Who it is to the command gate.</param>
/// <param name="ReadRole">Its role for reading, which <c>writes = off</c> does not lower.</param>
/// <param name="IsKnown">Whether it has proved its name.</param>
internal sealed record Visitor(CommandCaller Caller, CommandRole ReadRole, bool IsKnown)
{
    public const string Anonymous = "anonymous";
}

/// <summary>Takes the web application's word for who its user is.</summary>
internal sealed class UserAccess(Func<HttpContext, CommandRole>? roleOf) : IAccess
{
    public bool TakesTokens => false;

    public Visitor Identify(HttpContext http)
    {
        var wanted = roleOf?.Invoke(http) ?? CommandRole.View;
        var role = wanted < CommandRole.Engineer ? wanted : CommandRole.Engineer;
        var name = http.User.Identity is { IsAuthenticated: true } user ? user.Name : null;
        return new(new(name ?? Visitor.Anonymous, "http", role), role, IsKnown: name is not null);
    }
}
