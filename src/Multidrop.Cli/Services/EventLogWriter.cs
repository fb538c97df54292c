using System.ComponentModel;
using System.Diagnostics;
using System.Runtime.Versioning;
using System.Security;
using System.Text;

namespace Multidrop.Cli.Services;

/// <summary>Standard error of a Windows service: each line becomes an entry of the application log.</summary>
[SupportedOSPlatform("windows")]
internal sealed class EventLogWriter(string source) : TextWriter
{
    private const int LongestEntry = 30_000;

    private readonly Lock gate = new();
    private readonly StringBuilder line = new();

    public override Encoding Encoding => Encoding.Unicode;

    public override void Write(string? value)
    {
        lock (gate)
            base.Write(value);
    }

    public override void Write(char value)
    {
        lock (gate)
        {
            if (value == '\n')
                EndEntry();
            else if (value != '\r' && line.Length < LongestEntry)
                line.Append(value);
        }
    }

    /// <summary>A log line has its level after the time. Any other line is the tool's own complaint.</summary>
    private static EventLogEntryType TypeOf(string entry) => entry.Split(' ', 3, StringSplitOptions.RemoveEmptyEntries) switch
    {
        [_, "trace" or "debug" or "info", _] => EventLogEntryType.Information,
        [_, "warn", _] => EventLogEntryType.Warning,
        _ => EventLogEntryType.Error,
    };

    private void EndEntry()
    {
        var entry = line.ToString();
        line.Clear();
        try
        {
            EventLog.WriteEntry(source, entry, TypeOf(entry));
        }
        catch (Exception cause) when (cause is SecurityException or Win32Exception or InvalidOperationException)
        {
            // The log is full, or the source was never registered. There is nowhere left to say so.
        }
    }
}
