namespace Multidrop.Drivers;

/// <summary>One assumption, and the reads that try it.</summary>
/// <param name="Assumption">What is taken to be so, in a sentence without its full stop.</param>
/// <param name="TryAsync">Reads, and judges the answer.</param>
/// <param name="Advice">What to try if a read fails.</param>
public sealed record ContactStep(
    string Assumption, Func<ValueTask<(FindingKind Kind, string Evidence)>> TryAsync, string Advice = "");

/// <summary>
/// A driver's <c>first-contact</c>: reads that try its assumptions on a real device. The first step shows that the device is
/// there, so the call fails if that gets no usable answer. Any other refusal, damaged reply or silence contradicts its step.
/// </summary>
/// <typeparam name="TProtocol">The driver's protocol state.</typeparam>
public abstract record FirstContactOperation<TProtocol> : Operation<TProtocol, IReadOnlyList<Finding>>
    where TProtocol : DeviceProtocol
{
    /// <summary>A step's result if the device behaved as assumed.</summary>
    protected static (FindingKind Kind, string Evidence) Confirmed(string evidence) => (FindingKind.Confirmed, evidence);

    /// <summary>A step's result if the device behaved otherwise.</summary>
    protected static (FindingKind Kind, string Evidence) Contradicted(string evidence) => (FindingKind.Contradicted, evidence);

    /// <summary>A step's result if the answer fits either way.</summary>
    protected static (FindingKind Kind, string Evidence) Open(string evidence) => (FindingKind.Open, evidence);

    /// <summary>An assumption that no read can try, with the way to settle it.</summary>
    protected static ContactStep Untried(string assumption, string advice) => new(assumption, () => new(Open(advice)));

    /// <summary>The steps, in their order. None may change anything in the device.</summary>
    protected abstract IEnumerable<ContactStep> Steps(TProtocol device, Session session);

    /// <inheritdoc/>
    protected sealed override async ValueTask<IReadOnlyList<Finding>> RunAsync(TProtocol device, Session session)
    {
        List<ContactStep> steps = [.. Steps(device, session)];
        List<Finding> findings = [];
        foreach (var step in steps)
        {
            var (kind, evidence) = await JudgeAsync(step, isFirst: findings.Count == 0);
            findings.Add(new(step.Assumption, kind, evidence));
            session.ReportProgress(findings.Count, steps.Count);
        }

        return findings;
    }

    private static async ValueTask<(FindingKind Kind, string Evidence)> JudgeAsync(ContactStep step, bool isFirst)
    {
        try
        {
            return await step.TryAsync();
        }
        catch (MultidropException failure) when (isFirst && failure.Kind != ErrorKind.Refused)
        {
            throw step.Advice.Length > 0 ? failure.WithDetail(step.Advice) : failure;
        }
        catch (MultidropException failure)
        {
            return failure.Kind is ErrorKind.Refused or ErrorKind.BadFrame or ErrorKind.Timeout
                ? Contradicted($"{failure.Reason} {step.Advice}".TrimEnd())
                : Open($"It could not be tried. {failure.Reason}");
        }
    }
}
