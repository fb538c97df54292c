using Multidrop.Drivers;
using Multidrop.Timing;

namespace Multidrop.Links;

/// <summary>A reply that did not come in time, and still may.</summary>
/// <param name="Account">The station that owes it, or the request's number where replies carry one.</param>
/// <param name="Request">What it would answer.</param>
/// <param name="Serial">The exchange that asked.</param>
/// <param name="AskedAt">When the request had left.</param>
/// <param name="Expires">The end of its late window.</param>
internal sealed record Debt(int Account, Request Request, long Serial, TimeSpan AskedAt, TimeSpan Expires);

/// <summary>
/// The replies that are still owed, oldest first. A station answers in order, so a frame is always credited to the oldest
/// request that it fits, and proves that the ones before that will never be answered.
/// </summary>
internal sealed class Ledger
{
    private readonly List<Debt> debts = [];
    private Request[] requests = [];

    public IReadOnlyList<Request> Requests => requests;

    public TimeSpan NextExpiry { get; private set; } = Clock.Never;

    public void Add(Debt debt)
    {
        debts.Add(debt);
        Refresh();
    }

    public bool Has(int account) => debts.Count > 0 && IndexOf(account) >= 0;

    /// <summary>
    /// Whether a reply owed to another exchange could pass for this one's. Its own earlier attempts do no harm.
    /// </summary>
    public bool CouldConfuse(int account, Exchange exchange)
    {
        foreach (var debt in debts)
        {
            if (debt.Account == account && debt.Request.Shape == exchange.Request.Shape && debt.Serial != exchange.Serial)
                return true;
        }

        return false;
    }

    /// <summary>
    /// A harmless request whose answer would settle the account, preferably of a shape that is not owed itself.
    /// </summary>
    public Request? ChooseProof(int account, Request request) => request.Probes
        .Where(probe => probe.Shape != request.Shape)
        .MinBy(probe => debts.Count(debt => debt.Account == account && debt.Request.Shape == probe.Shape));

    /// <summary>Credits a frame to the oldest debt that it fits, and writes off those before; null if it fits none.</summary>
    public Debt? Settle(int account, ReadOnlySpan<byte> frame)
    {
        for (var i = 0; i < debts.Count; i++)
        {
            var debt = debts[i];
            if (debt.Account != account || !debt.Request.IsAnsweredBy(frame))
                continue;
            for (; i >= 0; i--)
            {
                if (debts[i].Account == account)
                    debts.RemoveAt(i);
            }

            Refresh();
            return debt;
        }

        return null;
    }

    /// <summary>A newer request has been answered beyond doubt.</summary>
    public void WriteOff(int account)
    {
        for (int index; debts.Count > 0 && (index = IndexOf(account)) >= 0; Refresh())
            debts.RemoveAt(index);
    }

    public void Expire(TimeSpan now)
    {
        if (now < NextExpiry)
            return;
        for (var i = debts.Count - 1; i >= 0; i--)
        {
            if (debts[i].Expires <= now)
                debts.RemoveAt(i);
        }

        Refresh();
    }

    public void Clear()
    {
        debts.Clear();
        Refresh();
    }

    private int IndexOf(int account)
    {
        for (var i = 0; i < debts.Count; i++)
        {
            if (debts[i].Account == account)
                return i;
        }

        return -1;
    }

    private void Refresh()
    {
        requests = [.. debts.Select(debt => debt.Request)];
        NextExpiry = debts.Count == 0 ? Clock.Never : debts.Min(debt => debt.Expires);
    }
}
