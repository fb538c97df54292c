namespace Multidrop.Melsec;

/// <summary>
/// The module answers for a CPU that does not, but only when the request's timer has run out. So the station never counts as
/// offline, while each of its requests keeps the link from the others for seconds. This rations such requests.
/// </summary>
internal sealed class SilentCpu(TimeSpan timer)
{
    private const int Patience = 3;
    private const int TimersOfRest = 10;

    private int silences;
    private TimeSpan restsUntil;

    public bool IsResting(TimeSpan now) => silences >= Patience && now < restsUntil;

    public void Note(bool timerRanOut, TimeSpan now) =>
        (silences, restsUntil) = timerRanOut ? (Math.Min(silences + 1, Patience), now + (timer * TimersOfRest)) : default;

    public static MultidropException Failure() => new(
        ErrorKind.Offline,
        "The CPU keeps letting the request's timer run out (end code 60), so it is asked only now and then, to leave the link to " +
        "the other stations. Check the CPU and its MELSECNET link, or raise timeout.");
}
