using System.Diagnostics;
using Multidrop;
using Multidrop.Melsec;
using Multidrop.Modbus;

namespace BatchLine;

/// <summary>The control logic: counts the batch number up in the PLC, and notes it on the chart.</summary>
internal sealed class Batches(Plant plant)
{
    public static readonly ActivitySource Source = new("BatchLine");

    private readonly MelsecClient plc = plant.Device<MelsecClient>("plc");
    private readonly LogoprintClient recorder = plant.Device<LogoprintClient>("recorder");

    public async Task StartNextAsync(DeviceEvent press, CancellationToken cancellationToken)
    {
        // Under the key's own span, so that the press and all that follows from it are one trace.
        using var span = Source.StartActivity("start batch", ActivityKind.Internal, press.Trace);

        var batch = await plc.ReadAsync<int>("D100", cancellationToken) + 1;
        await plc.WriteAsync("D100", batch, cancellationToken);
        await recorder.PrintAsync($"Batch {batch}", cancellationToken);
    }
}
