using System.Collections.Concurrent;
using System.Diagnostics;

namespace BatchLine;

/// <summary>Stands in for a telemetry backend: keeps every span, and prints a trace as a tree.</summary>
internal sealed class TracePrinter : IDisposable
{
    private readonly ConcurrentQueue<Activity> spans = new();
    private readonly ActivityListener listener;

    public TracePrinter(params string[] sources) => ActivitySource.AddActivityListener(listener = new()
    {
        ShouldListenTo = source => sources.Contains(source.Name),
        Sample = (ref _) => ActivitySamplingResult.AllDataAndRecorded,
        ActivityStarted = spans.Enqueue,
    });

    public void Print(ActivityTraceId trace)
    {
        Console.WriteLine($"Trace {trace}");
        var children = spans.Where(span => span.TraceId == trace).ToLookup(span => span.ParentSpanId);
        PrintUnder(default, "");

        void PrintUnder(ActivitySpanId parent, string indent)
        {
            foreach (var span in children[parent])
            {
                Console.WriteLine($"{span.Duration.TotalMilliseconds,8:F1} ms  {indent}{span.DisplayName}");
                PrintUnder(span.SpanId, indent + "  ");
            }
        }
    }

    public void Dispose() => listener.Dispose();
}
