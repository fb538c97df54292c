using Multidrop.Testing;

namespace Multidrop.Deutschmann.Tests;

public sealed class CardFaultTests
{
    [Theory]
    [MemberData(nameof(Rig.Buses), MemberType = typeof(Rig))]
    public void ARestartedGatewayFindsNoWriteHoweverItsCallEnded(string bus) => CardRig.Run(bus + " offline-after=99", async rig =>
    {
        List<uint> written = [];
        rig.Simulator.Executed += taken =>
            written.AddRange(taken.Name == "SET_PARAMETER" ? [Bytes.Number(taken.Parameters.AsSpan(2, 4))] : []);
        using var giveUp = new CancellationTokenSource();
        Action[] mishaps =
        [
            () => { },
            () => rig.Simulator.ReplyDelay = 1.Seconds(),
            () => rig.Card.OnRead = giveUp.Cancel,
            () => rig.Card.Faults = _ => CardFault.FailsBefore,
            () => rig.Card.Faults = _ => CardFault.Hangs,
        ];
        foreach (var (index, mishap) in mishaps.Index())
        {
            rig.Card.OnWrite = () => (rig.Card.Output.AsSpan().IndexOf<byte>([0xAB, (byte)index]) >= 0 ? mishap : null)?.Invoke();
            var writing = rig.Client.WriteAsync("brake", 0xAB00 + index, index == 2 ? giveUp.Token : default);
            await (index == 0 ? writing : writing.FailsAs(ErrorKind.OutcomeUnknown));
            await rig.Time.Delay(2.Seconds());
            (rig.Simulator.ReplyDelay, rig.Card.Faults) = (default, _ => CardFault.None);
            await rig.Time.Delay(60.Seconds());
            rig.Simulator.Restart();
            await rig.Client.ReadStatusAsync();
        }

        Assert.Equal([0xAB00, 0xAB01, 0xAB02, 0xAB03, 0xAB04], written);
    });

    [Theory]
    [MemberData(nameof(Rig.Buses), MemberType = typeof(Rig))]
    public void TheReplyFromBeforeABlankImageDoesNotPassForTheNext(string bus) => CardRig.Run(bus + " multi-turn=on", async rig =>
    {
        rig.Simulator["encoder-type"] = 6;
        rig.Simulator.Controller.AddCam(0, new(1, 10, 20));
        rig.Simulator.Controller.AddCam(0, new(2, 30, 40));
        rig.Card.Lag = 10.Ms();
        await rig.Client.ReadNextCamAsync(0, 1);
        rig.Card.IsBlank = true;
        var reading = rig.Client.ReadNextCamAsync(0, 2);
        await rig.Time.Delay(5.Ms());
        rig.Card.IsBlank = false;
        Assert.Equal(30, (await reading)?.On);
    });

    [Theory]
    [InlineData("interbus")]
    [InlineData("lon")]
    [InlineData("profibus-direct logic-bytes=1")]
    [InlineData("devicenet process-data=on")]
    public void AFrozenOrBlankImageGivesNoProcessData(string bus) => CardRig.Run(bus, async rig =>
    {
        Assert.Equal(0, await rig.Client.ReadAsync<int>("process:position"));
        rig.Simulator["position"] = 5;
        Assert.Equal(5, await rig.Client.ReadAsync<int>("process:position"));
        rig.Card.IsBlank = true;
        await rig.Client.ReadAsync<int>("process:position").FailsAs(ErrorKind.Timeout);
        rig.Card.IsBlank = false;
        Assert.Equal(5, await rig.Client.ReadAsync<int>("process:position"));
        rig.Simulator.IsFieldbusRunning = false;
        await rig.Time.Delay(100.Ms());
        await rig.Client.ReadAsync<int>("process:position").FailsAs(ErrorKind.Timeout);
    });

    /// <summary>The long pause stands for a host that stalls until the link has taken its turn back.</summary>
    [Fact]
    public void AWriteIsWithdrawnEvenAfterItsTurnHasRunOut() => CardRig.Run("lon image-poll=3s", async rig =>
    {
        await rig.Client.ReadStatusAsync();
        rig.Simulator.ReplyDelay = 1.Ms();
        await rig.Client.WriteAsync("brake", 7).FailsAs(ErrorKind.OutcomeUnknown);
        await rig.Time.Delay(1.Seconds());
        Assert.Equal(Code.GetDisplay, (Code)rig.Card.Output[3]);
    });

    [Fact]
    public void ASeparatorAlwaysChangesTheRequestAndAFewAnswersSettleALongSilence()
    {
        var (owed, last) = (new OwedReplies(), Code.GetNextCam);
        owed.NotePosted(last);
        for (var i = 0; i < 100; i++)
        {
            Assert.NotEqual(last, last = owed.Separator(Code.GetStatus, Code.GetSpeed));
            owed.NotePosted(last);
        }

        for (var answers = 0; !owed.IsEmpty; answers++)
        {
            Assert.InRange(answers, 0, 2);
            owed.NotePosted(last = owed.Separator(Code.GetStatus, last));
            owed.NoteAnswered(last);
        }
    }
}
