using Multidrop.Drivers;

namespace Multidrop.Deutschmann;

/// <summary>A request or a reply, whatever record carries it.</summary>
/// <param name="Id">The controller behind a gateway; in the serial frame, the sender.</param>
/// <param name="Code">The command; 0 in an error record that names none.</param>
/// <param name="Parameters">With their padding, where the record has no length.</param>
internal sealed record Telegram(int Id, Code Code, byte[] Parameters)
{
    /// <summary>0, or one of <see cref="Errors"/>.</summary>
    public int Error { get; init; }

    /// <summary>The job number of direct Profibus.</summary>
    public int Job { get; init; }

    /// <summary>On direct Profibus: the controller repeats the job in every cycle.</summary>
    public bool IsCyclic { get; init; }

    public Telegram Answer(byte[] parameters) => this with { Parameters = parameters };

    public Telegram Fail(int error) => this with { Parameters = [], Error = error };
}

/// <summary>One command to carry out.</summary>
internal sealed record Order(Code Code, params byte[] Parameters)
{
    public Command Command => Command.Of(Code);

    public Effect Effect { get; init; } = Command.Of(Code).Effect;

    /// <summary>For a command that takes longer than the device's timeout.</summary>
    public TimeSpan? Timeout { get; init; }

    public int LeastReply => Code == Code.GetEepromBlock ? Parameters[1] : Command.Reply.Least;

    public int MostReply => Code == Code.GetEepromBlock ? Parameters[1] : Command.Reply.Most;

    /// <summary>The bytes that a reply must begin with, because it repeats them.</summary>
    public ReadOnlySpan<byte> Echo => Code is Code.GetParameter or Code.SetParameter ? Parameters.AsSpan(0, 2) : [];

    /// <summary>Old firmware answers a write with the error as its first parameter.</summary>
    public int ErrorIn(Telegram reply) =>
        reply is { Error: 0, Code: >= Code.SetCamNew and <= Code.SetEepromBlock, Parameters: [var first, ..] }
        && Errors.ProvesNothingDone(first) && !Echo.StartsWith(first)
            ? first
            : reply.Error;

    /// <summary>Whether a reply to this command has a length and a beginning that fit this very request.</summary>
    public bool Fits(Telegram reply, bool isPadded) => ErrorIn(reply) != 0
        || (reply.Parameters.Length >= LeastReply && (isPadded || reply.Parameters.Length <= MostReply)
            && reply.Parameters.AsSpan().StartsWith(Echo));
}
