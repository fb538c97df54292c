namespace Multidrop.Simulation;

/// <summary>Which faults strike when: once each as ordered, or by a seeded chance.</summary>
internal sealed class FaultPlan
{
    private readonly Lock gate = new();
    private readonly List<(Fault Fault, Simulator? Only, int Spared)> once = [];
    private readonly Dictionary<(Fault, Simulator?), double> chances = [];
    private readonly HashSet<Simulator> dead = [];

    /// <summary>Used only by the line's agenda, which runs one step at a time.</summary>
    public Random Random { get; set; } = new(0);

    public void Once(Fault fault, Simulator? only, int spared)
    {
        lock (gate)
            once.Add((fault, only, spared));
    }

    public void SetChance(Fault fault, Simulator? only, double chance)
    {
        lock (gate)
            chances[(fault, only)] = chance;
    }

    public void SetDead(Simulator simulator, bool isDead)
    {
        lock (gate)
            _ = isDead ? dead.Add(simulator) : dead.Remove(simulator);
    }

    public bool IsDead(Simulator simulator)
    {
        lock (gate)
            return dead.Contains(simulator);
    }

    public void Clear()
    {
        lock (gate)
        {
            once.Clear();
            chances.Clear();
            dead.Clear();
        }
    }

    /// <summary>Draws among the faults for this one simulator or, with null, among those for the whole line.</summary>
    public bool Strikes(Fault fault, Simulator? target)
    {
        lock (gate)
        {
            var strikes = chances.Count > 0
                && chances.TryGetValue((fault, target), out var chance)
                && Random.NextDouble() < chance;
            for (var i = 0; i < once.Count && !strikes; i++)
            {
                if (once[i].Fault != fault || once[i].Only != target)
                    continue;
                strikes = once[i].Spared == 0;
                if (strikes)
                    once.RemoveAt(i);
                else
                    once[i] = (fault, target, once[i].Spared - 1);
            }

            return strikes;
        }
    }

    public byte[] Garbage(int length)
    {
        var bytes = new byte[length];
        Random.NextBytes(bytes);
        return bytes;
    }

    public byte[] FlipOneBit(byte[] frame)
    {
        byte[] damaged = [.. frame];
        damaged[Random.Next(frame.Length)] ^= (byte)(1 << Random.Next(8));
        return damaged;
    }
}
