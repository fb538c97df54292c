using System.Net.Http.Json;
using System.Runtime.CompilerServices;
using System.Text;
using System.Text.Json;
using Multidrop.Cli.Flags;
using Multidrop.Drivers;

namespace Multidrop.Cli.Reaching;

/// <summary>A plant behind its HTTP API. A command is sent once, and a lost answer is an unknown outcome.</summary>
internal sealed class RemotePlant : IDisposable
{
    /// <summary>The server says something every five seconds.</summary>
    private static readonly TimeSpan LongestSilence = TimeSpan.FromSeconds(20);

    private readonly HttpClient client;

    public RemotePlant(string url, string token, bool allowsInsecure)
    {
        // The URL is not quoted, since it may hold a secret.
        if (!Uri.TryCreate(url.TrimEnd('/') + "/", UriKind.Absolute, out var root)
            || root is not { Scheme: "http" or "https", UserInfo: "", Query: "", Fragment: "" })
        {
            throw MultidropException.Invalid("--url takes the address of the plant's page, as in https://hall2:8485, and no token.");
        }

        if (token.Any(letter => letter is <= ' ' or > '~'))
            throw MultidropException.Invalid("The token holds a space, a second line or a letter that is not ASCII.");
        if (token.Length > 0 && root is { Scheme: "http", IsLoopback: false } && !allowsInsecure)
            throw MultidropException.Invalid("The token would cross the network unencrypted. Use https, or give --allow-insecure.");
        var handler = new SocketsHttpHandler
        {
            AllowAutoRedirect = false,
            ConnectTimeout = TimeSpan.FromSeconds(10),
            UseProxy = !root.IsLoopback,
        };
        client = new(handler) { BaseAddress = new(root, "api/v1/"), Timeout = Timeout.InfiniteTimeSpan };
        if (token.Length > 0)
            client.DefaultRequestHeaders.Authorization = new("Bearer", token);
    }

    /// <summary>The device of <c>--device</c>, or the plant's only one. Asking also shows that the plant can be reached.</summary>
    public async Task<string> DeviceAsync(Invocation call)
    {
        var name = call.Parsed.GetValue(DeviceFlags.Device);
        var page = await GetAsync(name is null ? "devices?limit=40" : $"devices?device={Uri.EscapeDataString(name)}", call.Interrupted);
        var names = page.Items().Select(device => device.Text("device")).ToList();
        return names is [{ } only] ? only : throw MultidropException.Invalid($"Choose a device with --device: {string.Join(", ", names)}.");
    }

    public async Task<List<DeviceStatus>> StatusAsync(CancellationToken cancellation)
    {
        List<DeviceStatus> all = [];
        while (await GetAsync(FormattableString.Invariant($"devices?limit=1000&offset={all.Count}"), cancellation) is var page
            && page.Items().Any())
        {
            all.AddRange(page.Items().Select(JsonReading.UpdateOf).OfType<DeviceStatus>());
        }

        return all;
    }

    public Task<JsonElement> GetAsync(string path, CancellationToken cancellation) =>
        AskAsync(new(HttpMethod.Get, path), isCommand: false, cancellation);

    /// <summary>Asks for something that changes nothing.</summary>
    public Task<JsonElement> QueryAsync(string device, string route, object body, CancellationToken cancellation) =>
        AskAsync(Post(device, route, body), isCommand: false, cancellation);

    /// <summary>The key makes it harmless if anything on the way repeats the request.</summary>
    public async Task<JsonElement> CommandAsync(string device, string route, object body, CancellationToken cancellation)
    {
        var request = Post(device, route, body);
        request.Headers.Add("Idempotency-Key", Guid.NewGuid().ToString());
        return (await AskAsync(request, isCommand: !cancellation.IsCancellationRequested, cancellation)).GetProperty("value");
    }

    /// <summary>The stream's lines. It never ends quietly: a plant that stops, or falls silent, is a failure.</summary>
    public async IAsyncEnumerable<JsonElement> StreamAsync(string query, [EnumeratorCancellation] CancellationToken cancellation)
    {
        using var response = await GuardAsync(
            client.GetAsync($"stream?{query}", HttpCompletionOption.ResponseHeadersRead, cancellation).WaitAsync(LongestSilence, cancellation));
        if (!response.IsSuccessStatusCode)
            throw await FailureOfAsync(response, isCommand: false);
        using var reader = new StreamReader(await response.Content.ReadAsStreamAsync(cancellation), Encoding.UTF8);
        var isNamed = false;
        while (await GuardAsync(reader.ReadLineAsync(cancellation).AsTask().WaitAsync(LongestSilence, cancellation)) is { } line)
        {
            if (!isNamed && line.StartsWith("data: {", StringComparison.Ordinal))
                yield return JsonElement.Parse(line["data: ".Length..]);
            isNamed = line.StartsWith("event:", StringComparison.Ordinal);
        }

        throw new MultidropException(ErrorKind.LinkDown, "The plant has stopped, or has ended the stream.");
    }

    public void Dispose() => client.Dispose();

    private static HttpRequestMessage Post(string device, string route, object body) =>
        new(HttpMethod.Post, $"devices/{Uri.EscapeDataString(device)}/{route}") { Content = JsonContent.Create(body) };

    private static MultidropException Unknown(string what, Exception? cause = null) =>
        new(ErrorKind.OutcomeUnknown, $"{what} The command may have been carried out: read the device to find out.", cause);

    /// <summary>Only the plant's own word says that nothing was changed. A proxy's status does not.</summary>
    private static async Task<MultidropException> FailureOfAsync(HttpResponseMessage response, bool isCommand)
    {
        if (response.Content.Headers.ContentType?.MediaType == "application/problem+json"
            && await response.Content.ReadFromJsonAsync<JsonElement>() is var problem
            && problem.Text("type")?.StartsWith("urn:multidrop:", StringComparison.Ordinal) == true)
        {
            var error = JsonReading.ErrorOf(problem, "detail") ?? MultidropException.Invalid("The plant gave no reason.");
            return response.StatusCode == System.Net.HttpStatusCode.Unauthorized
                ? error.WithDetail("Give the token in MULTIDROP_TOKEN, or with --token-file.")
                : error;
        }

        var what = FormattableString.Invariant($"The answer, with status {(int)response.StatusCode}, is not a plant's.");
        return isCommand ? Unknown(what) : new(ErrorKind.LinkDown, $"{what} Check --url.");
    }

    private async Task<JsonElement> AskAsync(HttpRequestMessage request, bool isCommand, CancellationToken cancellation)
    {
        try
        {
            using var sent = request;
            using var response = await client.SendAsync(request, cancellation);
            return response is { IsSuccessStatusCode: true, Content.Headers.ContentType.MediaType: "application/json" }
                ? await response.Content.ReadFromJsonAsync<JsonElement>(CancellationToken.None)
                : throw await FailureOfAsync(response, isCommand);
        }
        catch (Exception cause) when (cause is HttpRequestException or IOException or JsonException or OperationCanceledException)
        {
            var wasNeverSent = cause is HttpRequestException
            {
                HttpRequestError: HttpRequestError.NameResolutionError or HttpRequestError.SecureConnectionError,
            };
            throw isCommand && !wasNeverSent ? Unknown("The plant's answer did not come.", cause)
                : cancellation.IsCancellationRequested ? new(ErrorKind.LinkDown, "The call was interrupted before it was done.", cause)
                : Unreachable(cause);
        }
    }

    private async Task<T> GuardAsync<T>(Task<T> step)
    {
        try
        {
            return await step;
        }
        catch (Exception cause) when (cause is HttpRequestException or IOException or TimeoutException
            or OperationCanceledException { InnerException: TimeoutException })
        {
            throw Unreachable(cause);
        }
    }

    private MultidropException Unreachable(Exception cause) => new(
        ErrorKind.LinkDown,
        $"The plant at {client.BaseAddress?.Authority} cannot be reached: {Values.Printable(cause.GetBaseException().Message)}", cause);
}
