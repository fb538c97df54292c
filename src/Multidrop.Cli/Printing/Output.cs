using System.Buffers;
using System.Text;
using System.Text.Encodings.Web;
using System.Text.Json;
using Multidrop.Drivers;

namespace Multidrop.Cli.Printing;

/// <summary>
/// Standard output, as JSON lines or plain ones. Any thread may print. A plain line is made printable here, so that no text from
/// a device or a file can reach the terminal as a control sequence.
/// </summary>
/// <param name="terminal">Where it goes.</param>
/// <param name="isJson">Whether <c>--json</c> was given.</param>
/// <param name="onClosed">Called once, when nothing more can be written.</param>
internal sealed class Output(Terminal terminal, bool isJson, Action onClosed) : IDisposable
{
    private const int MostBuffered = 32 * 1024;

    private readonly Lock gate = new();
    private readonly ArrayBufferWriter<byte> buffer = new();
    private Utf8JsonWriter? json;
    private bool isClosed;
    private volatile bool isAbandoned;

    public bool IsJson => isJson;

    /// <summary>Why output was lost, such as a full disk. A reader that has left is no failure.</summary>
    public IOException? Failure { get; private set; }

    /// <summary>Prints a plain line now.</summary>
    public void Line(string text = "") => Lines([text]);

    public void Lines(IEnumerable<string> lines)
    {
        lock (gate)
        {
            foreach (var line in lines)
                Add(line);
            Flush();
        }
    }

    /// <summary>Prints one object now, with its <c>kind</c> and then the fields.</summary>
    public void Json(string kind, Action<Utf8JsonWriter> fields)
    {
        lock (gate)
        {
            Add(fields, (writer, write) =>
            {
                writer.WriteString("kind", kind);
                write(writer);
            });
            Flush();
        }
    }

    /// <summary>Prints a <c>result</c> line with any plain data, or else the plain lines.</summary>
    public void Result(object? value, IEnumerable<string> plain)
    {
        if (isJson)
            Json("result", writer => writer.WriteValue("value", value));
        else
            Lines(plain);
    }

    /// <summary>
    /// Tells of a failure, once for each mistake of a plant: as JSON on standard output, or else on standard error.
    /// </summary>
    public void Error(MultidropException error)
    {
        foreach (var problem in error.Problems.DefaultIfEmpty())
        {
            if (isJson)
                Json("error", writer => JsonLines.WriteError(writer, error, problem));
            else
                terminal.Error.WriteLine($"multidrop: {Values.Printable(problem?.ToString() ?? error.Message)}");
        }
    }

    /// <summary>
    /// Adds a sample, an event or a state. It may wait for <see cref="Flush"/>, so that a burst costs one system call.
    /// </summary>
    public void Add(Update update)
    {
        if (isJson)
            Add(update, JsonLines.WriteUpdate);
        else
            Add(PlainText.Of(update));
    }

    /// <summary>Prints now what the tool has made ready in another process.</summary>
    public void Pass(ReadOnlySpan<byte> lines)
    {
        lock (gate)
        {
            buffer.Write(lines);
            Flush();
        }
    }

    /// <summary>Gives up on a write that hangs, so that the process can end.</summary>
    public void Abandon() => isAbandoned = true;

    public void Flush()
    {
        if (isAbandoned)
            return;
        lock (gate)
        {
            try
            {
                if (!isClosed && buffer.WrittenCount > 0)
                    terminal.Out.Write(buffer.WrittenSpan);
            }
            catch (IOException cause)
            {
                (isClosed, Failure) = (true, cause is EndOfStreamException ? null : cause);
                onClosed();
            }

            buffer.ResetWrittenCount();
        }
    }

    public void Dispose()
    {
        Flush();
        if (!isAbandoned)
            json?.Dispose();
    }

    private void Add(string line)
    {
        lock (gate)
        {
            Encoding.UTF8.GetBytes(Values.Printable(line), buffer);
            EndLine();
        }
    }

    private void Add<T>(T subject, Action<Utf8JsonWriter, T> fields)
    {
        lock (gate)
        {
            // "Unsafe" means within HTML. Control characters are escaped all the same.
            json ??= new(buffer, new() { Encoder = JavaScriptEncoder.UnsafeRelaxedJsonEscaping });
            json.Reset();
            json.WriteStartObject();
            fields(json, subject);
            json.WriteEndObject();
            json.Flush();
            EndLine();
        }
    }

    private void EndLine()
    {
        buffer.Write("\n"u8);
        if (buffer.WrittenCount >= MostBuffered)
            Flush();
    }
}
