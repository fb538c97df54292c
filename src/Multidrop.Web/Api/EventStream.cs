using System.Buffers;
using System.IO.Pipelines;
using System.Text.Json;
using Microsoft.AspNetCore.Http;
using Microsoft.AspNetCore.Http.Features;
using Multidrop.Drivers;

namespace Multidrop.Web.Api;

/// <summary>
/// The tool's JSON lines as server-sent events. Each client has its own subscription, so a slow one loses its own oldest samples,
/// is told so by <c>missed</c>, and holds up nobody.
/// </summary>
internal sealed class EventStream(Plant plant, CancellationToken ending)
{
    /// <summary>Lets a client tell a quiet plant from a dead connection, and keeps a proxy from closing it.</summary>
    private static readonly TimeSpan Heartbeat = TimeSpan.FromSeconds(5);

    public async Task SendAsync(HttpContext http)
    {
        using var end = CancellationTokenSource.CreateLinkedTokenSource(ending, http.RequestAborted);
        var batches = plant.UpdateBatches(OptionsOf(http.Request.Query), cancellationToken: end.Token);
        Reply.Begin(http.Response, "text/event-stream");
        http.Response.Headers["X-Accel-Buffering"] = "no";
        http.Features.Get<IHttpResponseBodyFeature>()?.DisableBuffering();
        var body = http.Response.BodyWriter;
        using var json = new Utf8JsonWriter(body, Reply.Style);
        await using var reader = batches.GetAsyncEnumerator(CancellationToken.None);
        var next = reader.MoveNextAsync().AsTask();
        try
        {
            await http.Response.StartAsync(end.Token);
            var missed = 0L;
            while (await BeatUntilAsync(next, body, end.Token))
            {
                foreach (var update in reader.Current)
                    missed = Write(body, json, update, missed);
                await body.FlushAsync(end.Token);
                next = reader.MoveNextAsync().AsTask();
            }
        }
        catch (OperationCanceledException) when (end.IsCancellationRequested)
        {
            // The client has left, or the server stops.
        }
        finally
        {
            await end.CancelAsync();
            await ((Task)next).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
        }
    }

    private UpdateOptions OptionsOf(IQueryCollection query) => new()
    {
        Tags = query.TryGetValue("tags", out var tags) ? [.. tags.OfType<string>().SelectMany(PathsIn)] : ["*"],
        ChangesOnly = query.TryGetValue("changes", out var changes) && Values.ToBoolean(changes.ToString()),
        Delivery = query.TryGetValue("delivery", out var delivery)
            ? Values.ToChoice<UpdateDelivery>(delivery.ToString())
            : UpdateDelivery.Every,
    };

    /// <summary>A name may hold a comma.</summary>
    private string[] PathsIn(string text) =>
        plant.Catalogue.FindTag(text) is null && plant.Catalogue.FindDevice(text) is null ? text.Split(',') : [text];

    private static async Task<bool> BeatUntilAsync(Task<bool> next, PipeWriter body, CancellationToken cancellation)
    {
        while (true)
        {
            await ((Task)next).WaitAsync(Heartbeat, CancellationToken.None)
                .ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
            if (next.IsCompleted)
                return await next;
            body.Write(":\n\n"u8);
            await body.FlushAsync(cancellation);
        }
    }

    /// <summary>Returns the losses that are still to be told, because the update that bore them has no line.</summary>
    private static long Write(PipeWriter body, Utf8JsonWriter json, Update update, long missed)
    {
        if (!JsonLines.HasLine(update))
        {
            body.Write(update switch
            {
                SnapshotEnd => "event: ready\ndata: {\"kind\":\"ready\"}\n\n"u8,
                CatalogueChanged => "event: catalogue\ndata: {\"kind\":\"catalogue\"}\n\n"u8,
                _ => [],
            });
            return missed + update.Missed;
        }

        body.Write("data: "u8);
        json.Reset();
        json.WriteStartObject();
        JsonLines.WriteUpdate(json, missed == 0 ? update : update with { Missed = update.Missed + missed });
        json.WriteEndObject();
        json.Flush();
        body.Write("\n\n"u8);
        return 0;
    }
}
