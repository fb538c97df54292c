using System.Collections.Concurrent;
using System.Diagnostics;
using System.Diagnostics.Metrics;
using Multidrop.Modbus;
using Multidrop.Simulation;

namespace Multidrop.Tests.Telemetry;

public sealed class TelemetryTests : IDisposable
{
    /// <summary>A listener hears every test's plant, so these are told by a link name of their own.</summary>
    private readonly string link = Guid.NewGuid().ToString();
    private readonly ConcurrentQueue<Activity> all = [];
    private readonly ActivityListener listener;

    public TelemetryTests()
    {
        listener = new()
        {
            ShouldListenTo = source => source.Name == "Multidrop",
            Sample = (ref _) => ActivitySamplingResult.AllDataAndRecorded,
            ActivityStopped = span => (span.GetTagItem("multidrop.link") as string == link ? all : null)?.Enqueue(span),
        };
        ActivitySource.AddActivityListener(listener);
    }

    public void Dispose() => listener.Dispose();

    [Fact]
    public void AWriteIsASpanUnderTheCallersWithItsExchangeBelow() => On(Named(RtuLine(Meter(7))), async rig =>
    {
        using var caller = new Activity("caller").Start();

        await rig.Client(7).WriteAsync("hr:5[1]", 1234);

        var (write, exchange) = (Single("modbus-rtu write"), Single("exchange"));
        Assert.Same(caller, Activity.Current);
        Assert.Equal(
            (caller.TraceId, caller.SpanId, write.SpanId), (exchange.TraceId, write.ParentSpanId, exchange.ParentSpanId));
        Assert.Equal(
            ("7", 7, "hr:5[1]", null),
            (write.GetTagItem("multidrop.device"), write.GetTagItem("multidrop.station"),
                write.GetTagItem("multidrop.address"), write.GetTagItem("error.type")));
        Assert.Equal(RtuSilence.TotalSeconds, (double)exchange.GetTagItem("multidrop.queue.duration")!, 1e-6);
        Assert.Equal(190.0 / 9600, (double)exchange.GetTagItem("multidrop.wire.duration")!, 1e-5);
        Assert.Equal(
            (rig.Time.Elapsed, write.StartTimeUtc + write.Duration), (write.Duration, exchange.StartTimeUtc + exchange.Duration));
        Assert.DoesNotContain(
            all.SelectMany(span => span.TagObjects),
            tag => $"{tag.Value}".Contains("1234") && tag.Key != "multidrop.link"
                || tag.Key.EndsWith("bytes", StringComparison.Ordinal));
    });

    [Theory]
    [InlineData("60s", false, 100)]
    [InlineData("60s", true, 150)]
    [InlineData("0s", false, 150)]
    public void OnlyALoopOfHealthyReadsOutsideAnyTraceIsSampled(string traceEvery, bool isInTrace, int traced) => On(
        Named(TcpLine(Meter(1))).With("trace-every", traceEvery),
        async rig =>
        {
            using var caller = isInTrace ? new Activity("caller").Start() : null;
            rig.Device(1).ReplyDelay = TimeSpan.Zero;
            rig.Device(1).Refuse("hr:9");

            for (var i = 0; i < 150; i++)
                await rig.Read(1, 0);
            await rig.Client(1).WriteAsync("hr:0", 1);
            await rig.Read(1, 9).FailsAs(ErrorKind.Refused);
            await rig.Client(1).ReadHoldingRegistersAsync(9, 1).FailsAs(ErrorKind.Refused);
            rig.Simulated.Line(link).FailOnce(Fault.LostReply);
            await rig.Client(1).ReadInputRegistersAsync(0, 1);

            Assert.InRange(rig.Time.Elapsed, TimeSpan.Zero, 1.Seconds());
            Assert.Equal(
                traced, all.Count(span => span.DisplayName == "modbus-tcp read" && span.Status != ActivityStatusCode.Error));
            Assert.Equal(2, all.Count(span => span.GetTagItem("error.type") is "refused"));
            Assert.NotNull(Single("modbus-tcp write"));
            Assert.Equal(2, all.Count(span => span.ParentSpanId == Single("modbus-tcp read-input-registers").SpanId));
            Assert.Equal(traced + 5, all.Count(span => span.DisplayName == "exchange"));
        });

    [Fact]
    public void BytesAndValuesAppearWhenSwitchedOn() => On(Named(RtuLine(1)).With("trace-data", "on"), async rig =>
    {
        await rig.Client(1).WriteAsync("hr:5", 1234);

        Assert.Equal("1234", Single("modbus-rtu write").GetTagItem("multidrop.argument.value"));
        Assert.Equal("01 06 00 05 04 D2 1B 56", Single("exchange").GetTagItem("multidrop.request.bytes"));
    });

    [Fact]
    public void AFailureShowsEachAttemptAndItsCause() => On(Named(RtuLine(1)), async rig =>
    {
        rig.Simulated.Line(link).SetDead("1");

        await rig.Read(1, 0).FailsAs(ErrorKind.Timeout);

        Assert.Equal([null, 1, null], all.Select(span => span.GetTagItem("multidrop.resend_count")));
        Assert.All(
            all, span => Assert.Equal(("timeout", ActivityStatusCode.Error), (span.GetTagItem("error.type"), span.Status)));
        Assert.Contains("power and wiring", Single("modbus-rtu read").StatusDescription, StringComparison.Ordinal);
    });

    [Fact]
    public void AHandshakeShowsItsStages() => On(
        Named(RtuLine(new DeviceOptions("r", "logoprint") { ["reset-check"] = "0s" })),
        async rig =>
        {
            await rig.Plant.Device<LogoprintClient>("r").PrintAsync("Batch 42");

            Assert.Equal(
                [
                    "check state", "fetch", "wait", "check", "write", "rule out a reset", "commit", "wait", "check",
                    "print", "print", "check state",
                ],
                all.Where(span => span.ParentSpanId == Single("logoprint print").SpanId)
                    .Select(span => span.GetTagItem("multidrop.stage")));
        });

    [Fact]
    public void HealthyPollsAndADeadStationAreSampledButANewFailureIsNot() =>
        On(
            Named(RtuLine(Meter(1, "hr:0", "hr:9"), Meter(2, "hr:0"))).With("every", "100ms") with { Timeout = 20.Ms() },
            async rig =>
            {
                rig.Simulated.Line(link).SetDead("2");
                await rig.Time.Delay(290.Seconds());
                Assert.Equal(5, Roots("1").Count);
                Assert.InRange(Roots("2").Count, 5, 7);

                rig.Simulated.Line(link).FailOnce(Fault.DamagedReply, "1");
                await rig.Time.Delay(1.Seconds());

                Assert.Equal(
                    ["bad-frame", null],
                    all.Where(span => span.ParentSpanId == Roots("1")[5].SpanId).Select(span => span.GetTagItem("error.type")));
            });

    [Fact]
    public void RestartsAndReportsHaveSpansAndLogsCarryTheirTrace() => On(
        Named(RtuLine(new DeviceOptions("b", "beeper"))),
        async rig =>
        {
            var events = rig.Plant.Events("b").Gather();
            await rig.Time.Delay(10.Ms());
            rig.Simulated.Simulator<BeeperSimulator>("b").Say("K01;");
            await rig.Time.Delay(10.Ms());
            rig.Simulated.Line(link).Unplug();
            await rig.Time.Delay(60.Seconds());

            Assert.Equal(Single("beeper key-pressed").Context, events[0].Trace);
            Assert.Equal(
                all.Where(span => span.DisplayName == "link restart").Select(span => (ActivityTraceId?)span.TraceId),
                rig.Logs.Lines.Where(line => line.Text.Contains("is down", StringComparison.Ordinal)).Select(line => line.Trace));
            Assert.Equal(2, rig.Logs.Containing("is down").Count);
        });

    [Fact]
    public void MetricsCountByLinkAndDeviceAndNeverByTag() => On(
        RtuLine(Meter(1, "hr:0"), Meter(2)) with { Retries = 0 },
        async rig =>
        {
            var seen = new Dictionary<string, double>();
            using var meters = new MeterListener();
            meters.InstrumentPublished = (instrument, _) =>
                (instrument.Meter.Scope == rig.Plant.Runtime.Context.Telemetry ? meters : null)
                    ?.EnableMeasurementEvents(instrument);
            meters.SetMeasurementEventCallback<long>((instrument, value, tags, _) => Note(instrument, value, tags));
            meters.SetMeasurementEventCallback<int>((instrument, value, tags, _) => Note(instrument, value, tags));
            meters.SetMeasurementEventCallback<double>((instrument, value, tags, _) => Note(instrument, value, tags));
            meters.Start();
            await rig.Time.Delay(500.Ms());
            rig.Wire.FailOnce(Fault.LateReply, "2");
            await rig.Read(2, 0).FailsAs(ErrorKind.Timeout);
            rig.Wire.Inject(new byte[3]);
            await rig.Time.Delay(1.Seconds());
            rig.Wire.Disconnect();
            await rig.Time.Delay(1.Ms());

            meters.RecordObservableInstruments();

            Assert.Equal(
                [2, 1, 3, 1, 1, 1, 0, 0, 0],
                ("exchanges line 1 ok,exchanges line 2 timeout,link.noise line,link.late_replies line,link.restarts line," +
                "device.state line 1 link-down,device.state line 1 online,polls.skipped line 1,link.queue.depth line")
                    .Split(',').Select(key => seen["multidrop." + key]));
            Assert.Equal(0, seen["multidrop.exchanges line 1 bad-frame"]);
            Assert.Equal((150 / 9600.0) + RtuSilence.TotalSeconds, seen["multidrop.reply.duration line 1"], 1e-4);
            Assert.InRange(seen["multidrop.link.busy.time line"], 0.15, 0.16);

            void Note(Instrument instrument, double value, ReadOnlySpan<KeyValuePair<string, object?>> tags) =>
                seen[$"{instrument.Name} {string.Join(' ', tags.ToArray().Select(tag => tag.Value))}"] = value;
        });

    private LinkOptions Named(LinkOptions options) => options with { Name = link };

    private Activity Single(string name) => Assert.Single(all, span => span.DisplayName == name);

    private List<Activity> Roots(string device) =>
        [.. all.Where(span => span.ParentSpanId == default && span.GetTagItem("multidrop.device") as string == device)];
}
