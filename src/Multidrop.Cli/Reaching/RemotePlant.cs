using System.Buffers;
using System.Runtime.CompilerServices;
using System.Security.Cryptography;
using System.Security.Cryptography.X509Certificates;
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

    /// <summary>A read waits for its turn on the line, and for each of its retries.</summary>
    private static readonly TimeSpan LongestRead = TimeSpan.FromMinutes(5);

    private readonly HttpClient client;

    public RemotePlant(string url, string token, bool allowsInsecure, string? authorities)
    {
        // The URL is not quoted, since it may hold a secret.
        if (!Uri.TryCreate(url.TrimEnd('/') + "/", UriKind.Absolute, out var root)
            || root is not { Scheme: "http" or "https", UserInfo: "", Query: "", Fragment: "" })
        {
            throw MultidropException.Invalid(
                "--url takes the address of the plant's page, as in https://hall2:8485, and no token.");
        }

        if (token.Any(letter => letter is <= ' ' or > '~'))
            throw MultidropException.Invalid("The token holds a space, a second line or a letter that is not ASCII.");
        if (token.Length > 0 && root is { Scheme: "http", IsLoopback: false } && !allowsInsecure)
        {
            throw MultidropException.Invalid(
                "The token would cross the network unencrypted. Use https, or give --allow-insecure.");
        }

        var handler = new SocketsHttpHandler
        {
            AllowAutoRedirect = false,
            ConnectTimeout = TimeSpan.FromSeconds(10),
            UseProxy = !root.IsLoopback,
        };
        if (authorities is not null)
            handler.SslOptions.CertificateChainPolicy = TrustingOnly(authorities);
        client = new(handler) { BaseAddress = new(root, "api/v1/"), Timeout = Timeout.InfiniteTimeSpan };
        if (token.Length > 0)
            client.DefaultRequestHeaders.Authorization = new("Bearer", token);
    }

    /// <summary>
    /// The device of <c>--device</c>, or the plant's only one. Asking also shows that the plant can be reached.
    /// </summary>
    public async Task<string> DeviceAsync(Invocation call)
    {
        var name = call.Parsed.GetValue(DeviceFlags.Device);
        var page = await GetAsync(
            name is null ? "devices?limit=40" : $"devices?device={Uri.EscapeDataString(name)}", call.Interrupted);
        var names = page.Items().Select(device => device.Text("device")).ToList();
        return names is [{ } only]
            ? only
            : throw MultidropException.Invalid($"Choose a device with --device: {string.Join(", ", names)}.");
    }

    /// <summary>Every item of a list, page by page.</summary>
    public async Task<List<JsonElement>> ListAsync(string route, CancellationToken cancellation)
    {
        List<JsonElement> all = [];
        while (true)
        {
            var page = await GetAsync(FormattableString.Invariant($"{route}?limit=1000&offset={all.Count}"), cancellation);
            all.AddRange(page.Items());
            if (!page.Items().Any() || all.Count >= page.GetProperty("total").GetInt32())
                return all;
        }
    }

    public Task<JsonElement> GetAsync(string path, CancellationToken cancellation) =>
        GuardAsync(AskAsync(new(HttpMethod.Get, path), isCommand: false, cancellation), LongestSilence);

    /// <summary>Asks for something that changes nothing.</summary>
    public Task<JsonElement> QueryAsync(
        string device, string route, Action<Utf8JsonWriter> fields, CancellationToken cancellation) =>
        GuardAsync(AskAsync(Post(device, route, fields), isCommand: false, cancellation), LongestRead);

    /// <summary>The key makes it harmless if anything on the way repeats the request.</summary>
    public async Task<JsonElement> CommandAsync(
        string device, string route, Action<Utf8JsonWriter> fields, CancellationToken cancellation)
    {
        var request = Post(device, route, fields);
        request.Headers.Add("Idempotency-Key", Guid.NewGuid().ToString());
        var answer = await AskAsync(request, isCommand: !cancellation.IsCancellationRequested, cancellation);
        return answer.Text("kind") == "result" ? answer.GetProperty("value") : throw Unknown("The answer is not a plant's.");
    }

    /// <summary>The stream's lines. It never ends quietly: a plant that stops, or falls silent, is a failure.</summary>
    public async IAsyncEnumerable<JsonElement> StreamAsync(string query, [EnumeratorCancellation] CancellationToken cancellation)
    {
        using var response = await GuardAsync(
            client.GetAsync($"stream?{query}", HttpCompletionOption.ResponseHeadersRead, cancellation), LongestSilence);
        if (!response.IsSuccessStatusCode)
            throw await FailureOfAsync(response, isCommand: false);
        using var reader = new StreamReader(await response.Content.ReadAsStreamAsync(cancellation), Encoding.UTF8);
        var isNamed = false;
        while (await GuardAsync(reader.ReadLineAsync(cancellation).AsTask(), LongestSilence) is { } line)
        {
            if (!isNamed && line.StartsWith("data: {", StringComparison.Ordinal))
                yield return JsonElement.Parse(line["data: ".Length..]);
            isNamed = line.StartsWith("event:", StringComparison.Ordinal);
        }

        throw new MultidropException(ErrorKind.LinkDown, "The plant has stopped, or has ended the stream.");
    }

    public void Dispose() => client.Dispose();

    private static X509ChainPolicy TrustingOnly(string file)
    {
        var policy = new X509ChainPolicy
        {
            TrustMode = X509ChainTrustMode.CustomRootTrust,
            RevocationMode = X509RevocationMode.NoCheck,
        };
        try
        {
            policy.CustomTrustStore.ImportFromPem(UserFile.ReadText(file));
        }
        catch (CryptographicException cause)
        {
            throw MultidropException.Invalid($"{file} holds a damaged certificate. {cause.Message}");
        }

        return policy.CustomTrustStore.Count > 0
            ? policy
            : throw MultidropException.Invalid(
                $"{file} holds no certificate. Give a PEM file, which has 'BEGIN CERTIFICATE' in it.");
    }

    private static HttpRequestMessage Post(string device, string route, Action<Utf8JsonWriter> fields)
    {
        var body = new ArrayBufferWriter<byte>();
        using (var json = new Utf8JsonWriter(body))
        {
            json.WriteStartObject();
            fields(json);
            json.WriteEndObject();
        }

        return new(HttpMethod.Post, $"devices/{Uri.EscapeDataString(device)}/{route}")
        {
            Content = new ReadOnlyMemoryContent(body.WrittenMemory) { Headers = { ContentType = new("application/json") } },
        };
    }

    private static async Task<JsonElement> BodyOfAsync(HttpResponseMessage response) =>
        JsonElement.Parse(await response.Content.ReadAsByteArrayAsync());

    private static MultidropException Unknown(string what, Exception? cause = null) =>
        new(ErrorKind.OutcomeUnknown, $"{what} The command may have been carried out: read the device to find out.", cause);

    /// <summary>Only the plant's own word says that nothing was changed. A proxy's status does not.</summary>
    private static async Task<MultidropException> FailureOfAsync(HttpResponseMessage response, bool isCommand)
    {
        if (response.Content.Headers.ContentType?.MediaType == "application/problem+json"
            && await BodyOfAsync(response) is var problem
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
                ? await BodyOfAsync(response)
                : throw await FailureOfAsync(response, isCommand);
        }
        catch (Exception cause) when (cause is HttpRequestException or IOException or JsonException or OperationCanceledException)
        {
            var wasNeverSent = cause is HttpRequestException
            {
                HttpRequestError: HttpRequestError.NameResolutionError or HttpRequestError.SecureConnectionError,
            };
            if (isCommand && !wasNeverSent)
                throw Unknown("The plant's answer did not come.", cause);
            throw cancellation.IsCancellationRequested
                ? new(ErrorKind.LinkDown, "The call was interrupted before it was done.", cause)
                : Unreachable(cause);
        }
    }

    private async Task<T> GuardAsync<T>(Task<T> step, TimeSpan patience)
    {
        try
        {
            return await step.WaitAsync(patience);
        }
        catch (Exception cause) when (cause is HttpRequestException or IOException or TimeoutException
            or OperationCanceledException { InnerException: TimeoutException })
        {
            throw Unreachable(cause);
        }
    }

    private MultidropException Unreachable(Exception cause)
    {
        var why = cause is TimeoutException
            ? "It does not answer"
            : Values.Printable(cause.GetBaseException().Message).TrimEnd('.');
        var remedy = cause.InnerException is System.Security.Authentication.AuthenticationException
            ? " If its certificate is a private one, give --ca-file."
            : "";
        return new(ErrorKind.LinkDown, $"The plant at {client.BaseAddress?.Authority} cannot be reached: {why}.{remedy}", cause);
    }
}
