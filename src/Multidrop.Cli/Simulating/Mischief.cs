using Multidrop.Configuration;
using Multidrop.Simulation;

namespace Multidrop.Cli.Simulating;

/// <summary>Puts the faults of the command line on simulated lines, and draws anew each second those that last.</summary>
internal sealed class Mischief
{
    public static readonly TimeSpan TickEvery = TimeSpan.FromMilliseconds(100);

    private const int TicksOfDraw = 10;

    private readonly List<Spell> spells = [];
    private readonly Random random;
    private long ticks;

    public Mischief(IReadOnlyList<SimulatedLine> lines, IReadOnlyList<FaultFlag> faults, int seed)
    {
        random = new(seed);
        foreach (var (index, line) in lines.Index())
            line.Seed(unchecked(seed + index));
        foreach (var fault in faults)
        {
            foreach (var (line, device) in Targets(lines, fault.Where))
                Cast(fault, line, device);
        }

        Tick();
    }

    /// <summary>Call it every <see cref="TickEvery"/>.</summary>
    public void Tick()
    {
        var draws = ticks++ % TicksOfDraw == 0;
        foreach (var spell in spells)
        {
            if (draws)
                Draw(spell);

            // Renewed at each tick, so that a new connection hears it too.
            if (spell is { Trouble: Trouble.Babble, IsOn: true })
                spell.Line.Babble(TickEvery);
        }
    }

    private static List<(SimulatedLine Line, string? Device)> Targets(IReadOnlyList<SimulatedLine> lines, string? where)
    {
        var devices = lines.SelectMany(line => line.Link.Devices, (line, device) => (Line: line, Plan: device)).ToList();
        var named = devices.FindAll(device => device.Plan.Name == where);
        if (named.Count == 0 && lines.Where(line => where is null || line.Link.Name == where).ToList() is { Count: > 0 } whole)
            return [.. whole.Select(line => (line, (string?)null))];
        if (named.Count == 0)
            named = devices.FindAll(device => device.Plan.Setup.Station is { } station && ValueText.Format(station) == where);
        var known = lines.Select(line => line.Link.Name).Concat(devices.Select(device => device.Plan.Name));
        return named.Count > 0
            ? [.. named.Select(device => (device.Line, (string?)device.Plan.Name))]
            : throw MultidropException.Invalid(
                $"--fault: There is no link, device or station '{where}'. {Words.Suggest(where ?? "", known)}");
    }

    private void Cast(FaultFlag flag, SimulatedLine line, string? device)
    {
        if (flag.Kind is Fault fault)
            line.FailRandomly(fault, flag.Chance, device);
        else if (flag.Kind is Trouble.Dead && device is null)
            spells.AddRange(line.Link.Devices.Select(each => new Spell(Trouble.Dead, flag.Chance, line, each.Name)));
        else
            spells.Add(new((Trouble)flag.Kind, flag.Chance, line, device));
    }

    private void Draw(Spell spell)
    {
        spell.IsOn = random.NextDouble() < spell.Chance;
        if (spell is { Trouble: Trouble.Echo })
            spell.Line.Echoes = spell.IsOn;
        else if (spell is { Trouble: Trouble.Dead, Device: { } device })
            spell.Line.SetDead(device, spell.IsOn);
        else if (spell is { Trouble: Trouble.Disconnect, IsOn: true })
            spell.Line.Disconnect();
    }

    private sealed record Spell(Trouble Trouble, double Chance, SimulatedLine Line, string? Device)
    {
        public bool IsOn { get; set; }
    }
}
