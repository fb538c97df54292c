using System.Text;
using Multidrop.Simulation;
using Multidrop.Testing;
using static Multidrop.Melsec.Tests.Rig;

namespace Multidrop.Melsec.Tests;

public sealed class BufferTests
{
    [Theory]
    [InlineData(Tcp, "binary", 1017)]
    [InlineData(Tcp, "ascii", 508)]
    [InlineData(Udp, "binary", 1017)]
    [InlineData(Udp, "ascii", 1)]
    public void ABufferFromThePlcIsAcknowledgedWhileAnotherStationsReplyIsAwaited(string endpoint, string coding, int words) => Run(
        async rig =>
        {
            var events = rig.Plant.Events("*").Gather();
            List<int> answers = [];
            rig.Module.BufferAnswered += answers.Add;
            (rig.Module.Station(3)["D0"], rig.Module.Station(3).Fault) = (0x0060, MelsecCpuFault.Silent);
            var read = rig.Plant.Device<MelsecClient>("far").ReadWordsAsync("D0", 1);
            await rig.Time.Delay(10.Ms());

            rig.Module.SendFixedBuffer(Ramp(words));
            await rig.Time.Delay(10.Ms());

            Assert.Equal([0], answers);
            Assert.Equal(("plc", "buffer-received"), (Assert.Single(events).Device, events[0].Name));
            Assert.Equal(Ramp(words), events[0].Fields["words"]);
            Assert.False(read.IsCompleted);
            rig.Module.Station(3).Fault = MelsecCpuFault.None;
            Assert.Equal(Words(0x0060), await read);
        },
        endpoint,
        Device($"coding={coding} station=3", "far"),
        Device($"coding={coding}"));

    [Fact]
    public void ABufferThatThePlcNeverTakesIsSentOnceAndAwaitedForItsOwnTimeout() => Run(
        async rig =>
        {
            rig.Module.TakesBuffers = false;

            await rig.Plc.SendFixedBufferAsync([1]).FailsAs(ErrorKind.OutcomeUnknown);

            Assert.InRange(rig.Time.Elapsed, 60.Seconds(), 61.Seconds());
            Assert.Equal("60", rig.Commands);
        },
        "buffer-timeout=60s retry-writes=on idle-check=0s");

    [Fact]
    public void ABufferThatIsNotInHexIsRefused() => Conformance.PlayDriver(
        [new(false, "6000000112G4"u8.ToArray()), new(true, "E054"u8.ToArray())],
        PlantOf(Tcp, Device("coding=ascii")),
        async run =>
        {
            var events = run.Plant.Events("plc").Gather();
            run.Script.Speak();
            await run.Time.Delay(10.Ms());
            Assert.Equal("buffer-refused", Assert.Single(events).Name);
        });

    [Fact]
    public void RecordsWithoutProcedureAreCutToTheirLengthHoweverTheyArrive() => Run(
        async rig =>
        {
            var events = rig.Plant.Events("plc").Gather();
            rig.Line.FailRandomly(Fault.SplitReply, 1);

            rig.Module.SendRawBuffer(new byte[] { 1, 2, 3, 4 });
            await rig.Time.Delay(5.Seconds());
            rig.Module.SendRawBuffer(new byte[] { 5, 6 });
            await rig.Time.Delay(120.Seconds());

            Assert.Equal([new byte[] { 1, 2, 3 }, new byte[] { 4, 5, 6 }], events.Select(one => (byte[])one.Fields["bytes"]!));
            Assert.Empty(rig.Line.Requests());
        },
        "procedure=off record-length=3 coding=ascii");

    [Fact]
    public void LongBufferRepliesAreReadWhereTheyAreSet() => Run(
        async rig =>
        {
            await rig.Plc.WriteRandomAccessBufferAsync(0, [0x1234]);

            Assert.Equal(Words(0x1234), await rig.Plc.ReadRandomAccessBufferAsync(0, 1));
            Assert.Equal(
                ["E20000", "E100001234"],
                rig.Line.Traffic.Where(frame => !frame.FromHost).Select(frame => Encoding.ASCII.GetString(frame.Bytes.Span)));
        },
        "coding=ascii long-buffer-replies=on");

    [Theory]
    [InlineData("off", ErrorKind.OutcomeUnknown)]
    [InlineData("on", ErrorKind.Refused)]
    public void ALongRefusalNeverPassesForSuccess(string setting, ErrorKind kind) => Conformance.PlayDriver(
        [],
        PlantOf(Tcp, Device($"coding=ascii long-buffer-replies={setting}")),
        run => run.Plant.Device<MelsecClient>("plc").WriteRandomAccessBufferAsync(0, [1]).FailsAs(kind),
        _ => "E20051"u8.ToArray());
}
