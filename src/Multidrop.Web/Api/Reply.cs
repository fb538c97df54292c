using System.Buffers;
using System.Text.Encodings.Web;
using System.Text.Json;
using Microsoft.AspNetCore.Http;

namespace Multidrop.Web.Api;

/// <summary>Makes and sends a whole reply. It is made first, so that a slow client holds nothing but its own bytes.</summary>
internal static class Reply
{
    /// <summary>As the tool prints. "Unsafe" means within HTML, and no reply may be taken for that.</summary>
    public static readonly JsonWriterOptions Style = new() { Encoder = JavaScriptEncoder.UnsafeRelaxedJsonEscaping };

    private const string Policy =
        "default-src 'none'; script-src 'self'; style-src 'self'; connect-src 'self'; img-src 'self'; " +
        "base-uri 'none'; form-action 'none'; frame-ancestors 'none'; require-trusted-types-for 'script'";

    public static ReadOnlyMemory<byte> Json(Action<Utf8JsonWriter> fields)
    {
        var buffer = new ArrayBufferWriter<byte>();
        using var json = new Utf8JsonWriter(buffer, Style);
        json.WriteStartObject();
        fields(json);
        json.WriteEndObject();
        json.Flush();
        buffer.Write("\n"u8);
        return buffer.WrittenMemory;
    }

    public static void WriteObjects<T>(this Utf8JsonWriter json, string name, IEnumerable<T> items, Action<T> fields)
    {
        json.WriteStartArray(name);
        foreach (var item in items)
        {
            json.WriteStartObject();
            fields(item);
            json.WriteEndObject();
        }

        json.WriteEndArray();
    }

    public static Task SendAsync(HttpContext http, Action<Utf8JsonWriter> fields) => SendJsonAsync(http, Json(fields));

    public static Task SendJsonAsync(HttpContext http, ReadOnlyMemory<byte> body) => SendAsync(http, "application/json", body);

    public static Task SendAsync(HttpContext http, string type, ReadOnlyMemory<byte> body)
    {
        Begin(http.Response, type);
        http.Response.ContentLength = body.Length;
        return http.Response.Body.WriteAsync(body).AsTask();
    }

    public static void Begin(HttpResponse response, string type)
    {
        response.ContentType = $"{type}; charset=utf-8";
        response.Headers.ContentSecurityPolicy = Policy;
        response.Headers.XContentTypeOptions = "nosniff";
        response.Headers.CacheControl = "no-store";
        response.Headers["Cross-Origin-Resource-Policy"] = "same-origin";
        response.Headers["Referrer-Policy"] = "no-referrer";
    }
}
