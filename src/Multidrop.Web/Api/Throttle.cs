using System.Diagnostics;
using System.Threading.RateLimiting;
using Microsoft.AspNetCore.Http;

namespace Multidrop.Web.Api;

/// <summary>Keeps clients from taking the plant's processor or a line's time. What is over a limit is refused at once.</summary>
internal sealed class Throttle(SiteLimits limits) : IDisposable
{
    public const int MostOfOneClient = 32;

    private const int MostWaiting = 4 * MostOfOneClient;

    /// <summary>The page has a dozen files, which come whatever the limit on requests is.</summary>
    private const int LeastOpenRequests = 200;

    /// <summary>A timer cannot measure out less.</summary>
    private static readonly TimeSpan ShortestRest = TimeSpan.FromMilliseconds(2);

    private readonly PartitionedRateLimiter<string> requests = PerSecond(limits.RequestsPerSecond);
    private readonly PartitionedRateLimiter<string> openRequests =
        PerSecond(Math.Max(limits.RequestsPerSecond, LeastOpenRequests));

    private readonly PartitionedRateLimiter<string> underWay = PartitionedRateLimiter.Create<string, string>(client =>
        RateLimitPartition.GetConcurrencyLimiter(client, _ => new() { PermitLimit = MostOfOneClient }));

    private readonly ConcurrencyLimiter lists = new(new() { PermitLimit = 1, QueueLimit = MostWaiting });
    private readonly ConcurrencyLimiter queries = new(new() { PermitLimit = 2, QueueLimit = MostWaiting });
    private readonly ConcurrencyLimiter streams = new(new() { PermitLimit = Math.Max(1, limits.Streams) });

    /// <summary>Strangers count by their address, so that they cannot use up a token's share.</summary>
    public static string ClientOf(HttpContext http, Visitor? visitor) =>
        visitor is { IsKnown: true } ? $"name {visitor.Caller.Name}" : $"address {http.Connection.RemoteIpAddress}";

    /// <summary>This and the next do not throw, so that refusing a flood costs little.</summary>
    public bool Admits(string client) => Take(requests, client);

    public bool AdmitsOpenly(HttpContext http) => Take(openRequests, ClientOf(http, null));

    public IDisposable Enter(string client) =>
        Require(underWay.AttemptAcquire(client), "Too many of your requests are still under way.");

    public IDisposable EnterStream() =>
        Require(limits.Streams > 0 ? streams.AttemptAcquire() : null, "Too many streams are open.");

    /// <summary>
    /// Lists are made one at a time, and a long one is followed by as long a rest. However many clients ask, the plant keeps
    /// half of even a single core.
    /// </summary>
    public async Task<ReadOnlyMemory<byte>> ListAsync(
        string client, Func<ReadOnlyMemory<byte>> make, CancellationToken cancellation)
    {
        using var place = Enter(client);
        var turn = Require(await lists.AcquireAsync(1, cancellation), "Too many lists are being asked for.");
        var start = Stopwatch.GetTimestamp();
        try
        {
            return make();
        }
        finally
        {
            _ = ReleaseAsync(turn, Stopwatch.GetElapsedTime(start));
        }
    }

    public async Task<ReadOnlyMemory<byte>> QueryAsync(
        string client, Func<Task<ReadOnlyMemory<byte>>> make, CancellationToken cancellation)
    {
        using var place = Enter(client);
        using var turn = Require(await queries.AcquireAsync(1, cancellation), "Too many queries are waiting.");
        return await make();
    }

    public void Dispose()
    {
        foreach (var limiter in (IDisposable[])[requests, openRequests, underWay, lists, queries, streams])
            limiter.Dispose();
    }

    private static PartitionedRateLimiter<string> PerSecond(int most) => PartitionedRateLimiter.Create<string, string>(client =>
        RateLimitPartition.GetFixedWindowLimiter(client, _ => new() { PermitLimit = most, Window = TimeSpan.FromSeconds(1) }));

    private static bool Take(PartitionedRateLimiter<string> limiter, string client)
    {
        using var lease = limiter.AttemptAcquire(client);
        return lease.IsAcquired;
    }

    private static async Task ReleaseAsync(RateLimitLease turn, TimeSpan rest)
    {
        if (rest >= ShortestRest)
            await Task.Delay(rest);
        turn.Dispose();
    }

    private static RateLimitLease Require(RateLimitLease? lease, string reason) => lease is { IsAcquired: true }
        ? lease
        : throw new MultidropException(ErrorKind.Overloaded, $"{reason} Nothing was sent; try again later.");
}
