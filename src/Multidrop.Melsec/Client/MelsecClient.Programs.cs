namespace Multidrop.Melsec;

// Parameters, programs and comments. Their content is opaque, and progress is counted in bytes or steps.
public sealed partial class MelsecClient
{
    /// <summary>Reads bytes 0 to 0xBFF of the CPU's parameters (command 10).</summary>
    /// <remarks>The layout of the request is assumed, and has not been tried on hardware.</remarks>
    public Task<byte[]> ReadParametersAsync(
        int address, int count, IProgress<Progress>? progress = null, CancellationToken cancellationToken = default) =>
        CallAsync(new ReadParameters(address, count), progress, cancellationToken);

    /// <summary>Writes parameters to a stopped CPU (command 11). They count after <see cref="AnalyseParametersAsync"/>.</summary>
    /// <remarks>
    /// Destructive. The layout of the request is assumed, and has not been tried on hardware: check the matching read first.
    /// </remarks>
    public Task WriteParametersAsync(
        int address, ReadOnlyMemory<byte> data, IProgress<Progress>? progress = null,
        CancellationToken cancellationToken = default) =>
        CallAsync(new WriteParameters(address, data.ToArray()), progress, cancellationToken);

    /// <summary>Has a stopped CPU take over the parameters that were written (command 12). Write programs after it.</summary>
    /// <remarks>An unrepeatable write.</remarks>
    public Task AnalyseParametersAsync(CancellationToken cancellationToken = default) =>
        CallAsync(new AnalyseParameters(), cancellationToken);

    /// <summary>Reads steps 0 to 0x77FE of a sequence program, one word of machine code each (commands 0A and 0B).</summary>
    /// <remarks>The layout of the request is assumed, and has not been tried on hardware.</remarks>
    public Task<ushort[]> ReadProgramAsync(
        int step, int count, MelsecProgram program = MelsecProgram.Main, IProgress<Progress>? progress = null,
        CancellationToken cancellationToken = default) =>
        CallAsync(new ReadProgram(step, count, program), progress, cancellationToken);

    /// <summary>Writes steps of a sequence program that is not being executed (commands 0C and 0D).</summary>
    /// <remarks>
    /// Destructive. The layout of the request is assumed, and has not been tried on hardware: check the matching read first.
    /// </remarks>
    public Task WriteProgramAsync(
        int step, IEnumerable<ushort> values, MelsecProgram program = MelsecProgram.Main,
        IProgress<Progress>? progress = null, CancellationToken cancellationToken = default) =>
        CallAsync(new WriteProgram(step, [.. values], program), progress, cancellationToken);

    /// <summary>Reads set values of T0 to T255 or C0 to C255, each as <c>K10</c> or <c>D5</c> (commands 0A and 0B).</summary>
    /// <remarks>The layout of the request is assumed, and has not been tried on hardware.</remarks>
    public Task<string[]> ReadSetValuesAsync(
        string address, int count, MelsecProgram program = MelsecProgram.Main,
        CancellationToken cancellationToken = default) =>
        CallAsync(new ReadSetValues(address, count, program), cancellationToken);

    /// <summary>Writes set values of timers or counters, each as <c>K10</c> or <c>D5</c> (commands 0C and 0D).</summary>
    /// <remarks>
    /// Destructive. The layout of the request is assumed, and has not been tried on hardware: check the matching read first.
    /// </remarks>
    public Task WriteSetValuesAsync(
        string address, IEnumerable<string> values, MelsecProgram program = MelsecProgram.Main,
        CancellationToken cancellationToken = default) =>
        CallAsync(new WriteSetValues(address, [.. values], program), cancellationToken);

    /// <summary>Reads bytes of a microcomputer program (commands 1E and 1F).</summary>
    /// <remarks>The layout of the request is assumed, and has not been tried on hardware.</remarks>
    public Task<byte[]> ReadMicrocomputerProgramAsync(
        int address, int count, MelsecProgram program = MelsecProgram.Main, IProgress<Progress>? progress = null,
        CancellationToken cancellationToken = default) =>
        CallAsync(new ReadMicrocomputerProgram(address, count, program), progress, cancellationToken);

    /// <summary>Writes bytes of a microcomputer program that is not being executed (commands 20 and 21).</summary>
    /// <remarks>
    /// Destructive. The layout of the request is assumed, and has not been tried on hardware: check the matching read first.
    /// </remarks>
    public Task WriteMicrocomputerProgramAsync(
        int address, ReadOnlyMemory<byte> data, MelsecProgram program = MelsecProgram.Main,
        IProgress<Progress>? progress = null, CancellationToken cancellationToken = default) =>
        CallAsync(new WriteMicrocomputerProgram(address, data.ToArray(), program), progress, cancellationToken);

    /// <summary>Reads bytes of the comment memory, which holds up to 64 KiB (command 1C).</summary>
    /// <remarks>The layout of the request is assumed, and has not been tried on hardware.</remarks>
    public Task<byte[]> ReadCommentsAsync(
        int address, int count, IProgress<Progress>? progress = null, CancellationToken cancellationToken = default) =>
        CallAsync(new ReadComments(address, count), progress, cancellationToken);

    /// <summary>Writes bytes of the comment memory (command 1D).</summary>
    /// <remarks>
    /// Destructive. The layout of the request is assumed, and has not been tried on hardware: check the matching read first.
    /// </remarks>
    public Task WriteCommentsAsync(
        int address, ReadOnlyMemory<byte> data, IProgress<Progress>? progress = null,
        CancellationToken cancellationToken = default) =>
        CallAsync(new WriteComments(address, data.ToArray()), progress, cancellationToken);

    /// <summary>On an AnA or AnU, reads bytes of the extension comment memory, which holds up to 63 KiB (command 39).</summary>
    /// <remarks>The layout of the request is assumed, and has not been tried on hardware.</remarks>
    public Task<byte[]> ReadExtensionCommentsAsync(
        int address, int count, IProgress<Progress>? progress = null, CancellationToken cancellationToken = default) =>
        CallAsync(new ReadExtensionComments(address, count), progress, cancellationToken);

    /// <summary>On an AnA or AnU, writes bytes of the extension comment memory (command 3A).</summary>
    /// <remarks>
    /// Destructive. The layout of the request is assumed, and has not been tried on hardware: check the matching read first.
    /// </remarks>
    public Task WriteExtensionCommentsAsync(
        int address, ReadOnlyMemory<byte> data, IProgress<Progress>? progress = null,
        CancellationToken cancellationToken = default) =>
        CallAsync(new WriteExtensionComments(address, data.ToArray()), progress, cancellationToken);
}
