using Microsoft.AspNetCore.Http;
using Multidrop.Drivers;

namespace Multidrop.Web.Api;

/// <summary>The routes that reach a device. What a caller may change is for the plant's command gate to say.</summary>
internal sealed class Commands(Plant plant)
{
    private const int MostNames = 100;

    public async Task WriteTagAsync(HttpContext http, Visitor visitor)
    {
        var tag = plant.TagOf(http);
        var body = (await RequestBody.ReadAsync(http)).WithOnly("value", "expires");
        var value = body.Text("value");
        await ExecuteAsync(http, new WriteTagCommand(visitor.Caller, tag.Path, value), body);
        await SendResultAsync(http, new { Address = tag.Name, Written = value });
    }

    /// <summary>One assignment of <c>multidrop write</c>: to an address, or else to the tag of that name.</summary>
    public async Task WriteAsync(HttpContext http, Visitor visitor)
    {
        var device = plant.DeviceOf(http);
        var body = (await RequestBody.ReadAsync(http)).WithOnly("name", "value", "expires", "check-only");
        var write = Assignment.Of(device, body.Text("name"), body.Text("value"));
        var command = write.CommandFor(visitor.Caller);
        if (body.Has("check-only") && Values.ToBoolean(body.Text("check-only")))
            plant.Check(command);
        else
            await ExecuteAsync(http, command, body);
        await SendResultAsync(http, new { write.Address, Written = write.Value, write.ImpliedCount });
    }

    public async Task RunOperationAsync(HttpContext http, Visitor visitor)
    {
        var device = plant.DeviceOf(http);
        var name = device.OperationOf(http);
        var body = await RequestBody.ReadAsync(http);
        var command = new OperationCommand(visitor.Caller, device.Name, name, body.Names.ToDictionary(one => one, body.Text));
        await SendResultAsync(http, await ExecuteAsync(http, command, null));
    }

    /// <summary>An address may hold what the plant chose not to show, and reading some changes them.</summary>
    public async Task ReadAsync(HttpContext http, Visitor visitor)
    {
        var device = plant.DeviceOf(http);
        var names = (await RequestBody.ReadAsync(http)).WithOnly("names").List("names");
        if (names.Length is 0 or > MostNames)
            throw MultidropException.Invalid($"Give 1 to {MostNames} names.");
        var words = device.ResolveReadable(names);
        if (visitor.ReadRole < CommandRole.Engineer && words.Find(word => !word.IsTag) is { } address)
        {
            throw new MultidropException(
                ErrorKind.Denied, $"{visitor.Caller.Name} may not read {address.Text}. An address takes the role engineer.");
        }

        var samples = await plant.SampleAsync(device, words, http.RequestAborted);
        await Reply.SendAsync(http, json => json.WriteObjects("items", samples, sample => JsonLines.WriteUpdate(json, sample)));
    }

    private static Task SendResultAsync(HttpContext http, object? result)
    {
        try
        {
            return Reply.SendAsync(http, json =>
            {
                json.WriteString("kind", "result");
                json.WriteValue("value", result);
            });
        }
        catch (Exception bug)
        {
            // As a 500 the command would be sent again.
            throw new MultidropException(
                ErrorKind.OutcomeUnknown, $"It was done, but its result cannot be told: {bug.Message}", bug);
        }
    }

    /// <summary>A client that leaves takes its command with it, if that has not been sent yet.</summary>
    private async Task<object?> ExecuteAsync(HttpContext http, PlantCommand command, RequestBody? body)
    {
        var expires = body?.Has("expires") == true ? body.Text("expires") : (string?)http.Request.Query["expires"];
        command = command with
        {
            Id = http.Request.Headers["Idempotency-Key"],
            Expires = expires is null ? null : RequestBody.Time(expires),
        };
        try
        {
            return await plant.ExecuteAsync(command, null, http.RequestAborted);
        }
        catch (Exception bug) when (bug is not (MultidropException or OperationCanceledException))
        {
            // As a 500 it would be sent again.
            throw new MultidropException(ErrorKind.OutcomeUnknown, $"The command failed in its driver: {bug.Message}", bug);
        }
    }
}
