namespace Multidrop.Modbus;

/// <summary>
/// A JUMO LOGOPRINT 500. Texts are up to 35 printable ASCII characters, and texts, flags and values count from 1. Measured values
/// are read by name, as in <c>ReadAsync&lt;float&gt;("input1")</c>. The event <c>reset</c> tells of a power loss or a configuration.
/// </summary>
public sealed class LogoprintClient : DeviceClient, IPassesReads
{
    internal LogoprintClient(DeviceHandle device)
        : base(device)
    {
    }

    /// <summary>
    /// Prints a line, and ends when it is on the paper; tags are polled meanwhile. An unrepeatable write. It is refused, unsent,
    /// while the recorder is stopped or has no paper.
    /// </summary>
    public Task PrintAsync(string text, CancellationToken cancellationToken = default) =>
        CallAsync(new Print(text), cancellationToken);

    /// <summary>As <see cref="PrintAsync"/>, but ends as soon as the recorder has taken the line.</summary>
    public Task StartPrintAsync(string text, CancellationToken cancellationToken = default) =>
        CallAsync(new Print(text, Wait: false), cancellationToken);

    /// <summary>
    /// Shows display text 1 to 6, after storing <paramref name="text"/> there unless that is null. A repeatable write.
    /// </summary>
    public Task ShowTextAsync(int number, string? text, CancellationToken cancellationToken = default) =>
        CallAsync(new ShowText(number, text), cancellationToken);

    /// <summary>Takes display text 1 to 6 off the display; it stays stored. A repeatable write.</summary>
    public Task HideTextAsync(int number, CancellationToken cancellationToken = default) =>
        CallAsync(new HideText(number), cancellationToken);

    /// <summary>Reads the six display texts.</summary>
    public Task<string[]> ReadTextsAsync(CancellationToken cancellationToken = default) =>
        CallAsync(new ReadTexts(), cancellationToken);

    /// <summary>Stores display texts from number <paramref name="first"/> on, in one commit. A repeatable write.</summary>
    public Task WriteTextsAsync(int first, IEnumerable<string> texts, CancellationToken cancellationToken = default) =>
        CallAsync(new WriteTexts([.. texts], first), cancellationToken);

    /// <summary>
    /// Reads the seven flags: 1 to 6 show their display text, 7 goes to the maths module, and is a number at <c>flag7:i16</c>.
    /// </summary>
    public Task<bool[]> ReadFlagsAsync(CancellationToken cancellationToken = default) =>
        CallAsync(new ReadFlags(), cancellationToken);

    /// <summary>Sets flags from number <paramref name="first"/> on, in one commit. A repeatable write.</summary>
    public Task WriteFlagsAsync(int first, IEnumerable<bool> flags, CancellationToken cancellationToken = default) =>
        CallAsync(new WriteFlags([.. flags], first), cancellationToken);

    /// <summary>Reads the six values of the maths module.</summary>
    public Task<float[]> ReadMathsAsync(CancellationToken cancellationToken = default) =>
        CallAsync(new ReadMaths(), cancellationToken);

    /// <summary>
    /// Sets values of the maths module from number <paramref name="first"/> on, in one commit. A repeatable write.
    /// </summary>
    public Task WriteMathsAsync(int first, IEnumerable<float> values, CancellationToken cancellationToken = default) =>
        CallAsync(new WriteMaths([.. values], first), cancellationToken);

    /// <summary>Reads the recorder's name, version and serial number.</summary>
    public Task<LogoprintIdentity> ReadIdentityAsync(CancellationToken cancellationToken = default) =>
        CallAsync(new ReadIdentity(), cancellationToken);

    /// <summary>Reads the recorder's errors and the state of its chart.</summary>
    public Task<LogoprintStatus> ReadStatusAsync(CancellationToken cancellationToken = default) =>
        CallAsync(new ReadStatus(), cancellationToken);

    /// <summary>Tries the driver's assumptions on the device, and says what it has shown of each. It only reads.</summary>
    public Task<IReadOnlyList<Finding>> FirstContactAsync(CancellationToken cancellationToken = default) =>
        CallAsync(new RecorderFirstContact(), cancellationToken);

    Task<byte[]> IPassesReads.PassAsync(PassRead read, CancellationToken cancellation) => CallAsync(read, cancellation);
}
