using System.Threading.RateLimiting;
using Microsoft.AspNetCore.Http;

namespace Multidrop.Web.Api;

internal sealed record SiteLimits(int RequestsPerSecond, int Streams)
{
    public static SiteLimits Usual { get; } = new(200, 32);
}

/// <summary>Keeps clients from taking the plant's processor or a line's time. What is over a limit is refused at once.</summary>
internal sealed class Throttle(SiteLimits limits) : IDisposable
{
    private const int MostWaitingLists = 32;
    private const int MostCommandsOfClient = 32;

    private readonly PartitionedRateLimiter<string> requests = PartitionedRateLimiter.Create<string, string>(client =>
        RateLimitPartition.GetFixedWindowLimiter(
            client, _ => new() { PermitLimit = limits.RequestsPerSecond, Window = TimeSpan.FromSeconds(1) }));

    private readonly PartitionedRateLimiter<string> commands = PartitionedRateLimiter.Create<string, string>(client =>
        RateLimitPartition.GetConcurrencyLimiter(client, _ => new() { PermitLimit = MostCommandsOfClient }));

    private readonly ConcurrencyLimiter lists = new(new() { PermitLimit = 1, QueueLimit = MostWaitingLists });
    private readonly ConcurrencyLimiter streams = new(new() { PermitLimit = limits.Streams });

    /// <summary>Strangers count by their address, so that they cannot use up a token's share.</summary>
    public static string ClientOf(HttpContext http, Visitor? visitor) =>
        visitor is { IsKnown: true } ? $"name {visitor.Caller.Name}" : $"address {http.Connection.RemoteIpAddress}";

    public void CountRequest(string client) =>
        Require(requests.AttemptAcquire(client), $"More than {limits.RequestsPerSecond} requests came in a second.").Dispose();

    public IDisposable EnterCommand(string client) =>
        Require(commands.AttemptAcquire(client), $"{MostCommandsOfClient} of your commands and reads are still under way.");

    public IDisposable EnterStream() => Require(
        limits.Streams > 0 ? streams.AttemptAcquire() : null, $"The limit of {limits.Streams} open streams is reached.");

    /// <summary>Lists are made one at a time: however many clients ask, they take one core at most from the plant.</summary>
    public async Task<ReadOnlyMemory<byte>> ListAsync(Func<ReadOnlyMemory<byte>> make, CancellationToken cancellation)
    {
        using var turn = Require(await lists.AcquireAsync(1, cancellation), "Too many lists are being asked for.");
        return make();
    }

    public void Dispose()
    {
        requests.Dispose();
        commands.Dispose();
        lists.Dispose();
        streams.Dispose();
    }

    private static RateLimitLease Require(RateLimitLease? lease, string reason) => lease is { IsAcquired: true }
        ? lease
        : throw new MultidropException(ErrorKind.Overloaded, $"{reason} Nothing was sent; try again later.");
}
