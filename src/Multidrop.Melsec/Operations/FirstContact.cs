using Multidrop.Drivers;

namespace Multidrop.Melsec;

[Operation("first-contact", Effect.Read, "Tries the driver's assumptions on the device, and says what it has shown of each.")]
internal sealed record FirstContact : FirstContactOperation<MelsecProtocol>
{
    /// <summary>Where the second read of a memory begins. Its two bytes differ, so that their order shows.</summary>
    private const int Offset = 0x12;
    private const int Sample = 8;

    protected override void Check(MelsecProtocol device) => device.RequireProcedure(true);

    protected override IEnumerable<ContactStep> Steps(MelsecProtocol device, Session session)
    {
        List<CpuModel> models = [];
        yield return new($"The module speaks {Values.Format(device.Dialect.Coding)} coding", async () =>
        {
            await device.AskAsync(session, Instruction.Carrying(Commands.Loopback, "first contact"u8.ToArray()));
            return Confirmed("It sent a loopback back unchanged.");
        }, "Try the other coding, and check that the PLC program has opened this connection.");

        yield return new("The CPU fits the setting cpu", async () =>
        {
            var typeCode = (await device.AskAsync(session, new(Commands.ReadCpuType))).Span[0];
            models.AddRange(CpuModel.All.Where(model => CpuModel.Matching(typeCode).Contains(model.Name)));
            var verdict = JudgeType(device.Map.Cpu, typeCode);
            models.RemoveAll(model => verdict.Kind == FindingKind.Confirmed && model != device.Map.Cpu);
            return verdict;
        });

        yield return new("The lowest of 16 bit devices is the lowest bit of their word", () => TryBitsAsync(device, session));
        yield return new("Numbers lie low word first, and text low byte first", async () =>
        {
            var data = await device.ReadAsync(session, device.Map.Find("D100"), 4);
            return Open($"D100 to D103 hold {Values.Hex(data.Span)}. Read a value that you know, and compare.");
        });

        foreach (var part in BackupPart.All.Where(part => part.First == 0))
        {
            yield return new(
                $"Command {part.Region.Read.Code:X2} ({part.Region.Read.Name}) has the assumed layout",
                () => models.Exists(model => model.Has(part.Target))
                    ? TryLayoutAsync(device, session, part)
                    : new(Open("The CPU is not known to have this memory.")),
                "Do not use backup, restore or the matching write.");
        }

        if (device.Dialect.Coding == Coding.Ascii && device.Map.Cpu is not { IsFx: true })
        {
            yield return new("Replies about the random-access buffer begin as long-buffer-replies says", async () =>
            {
                await device.ReadAsync(session, AddressMap.RandomAccessBuffer(0), 2);
                return Confirmed("Its first two words were read.");
            }, "Change long-buffer-replies.");
        }

        yield return Untried(
            "Writes of programs, parameters and comments are laid out like their reads", "Restore to a spare CPU first.");
        yield return Untried("Special modules have their words low byte first", "Read a buffer word that you know.");
        yield return Untried("The module has one monitor list", "It takes a second host. Tags do not rely on it.");
    }

    private static (FindingKind Kind, string Evidence) JudgeType(CpuModel? named, int typeCode)
    {
        var seen = $"Its type code is {typeCode:X2}: {CpuModel.NamesOf(typeCode)}.";
        var matching = CpuModel.Matching(typeCode);
        return named is not null ? (matching.Contains(named.Name) ? Confirmed(seen) : Contradicted($"{seen} Correct cpu."))
            : matching is ["FX"] ? Contradicted($"{seen} Set cpu = fx, or X, Y and S reach the wrong points.")
            : Open($"{seen} Set cpu, so that addresses are checked.");
    }

    /// <summary>The bits are read before and after the words, since the program may change them meanwhile.</summary>
    private static async ValueTask<(FindingKind Kind, string Evidence)> TryBitsAsync(MelsecProtocol device, Session session)
    {
        const int Words = 16;
        var head = device.Map.Find("M0");
        var before = await device.ReadAsync(session, head, Words * Units.BitsInWord);
        var words = await device.ReadAsync(session, head.AsWords(), Words);
        var after = await device.ReadAsync(session, head, Words * Units.BitsInWord);
        if (!before.Span.SequenceEqual(after.Span))
            return Open("M0 to M255 changed meanwhile. Try again.");
        if (!Units.WordsOf(before.Span).AsSpan().SequenceEqual(words.Span))
            return Contradicted("M0 to M255 read differently as bits and as words. Try again, in case one was flickering.");
        return before.ToArray().Chunk(Units.BitsInWord).Any(word => !word.SequenceEqual(Enumerable.Reverse(word)))
            ? Confirmed("M0 to M255 read the same as bits and as words.")
            : Open("M0 to M255 would read the same in either order. Try again with one of them on.");
    }

    /// <summary>If address and count are where we put them, a short read is a piece of a longer one.</summary>
    private static async ValueTask<(FindingKind Kind, string Evidence)> TryLayoutAsync(
        MelsecProtocol device, Session session, BackupPart part)
    {
        ReadOnlyMemory<byte> whole;
        try
        {
            whole = await device.ReadAsync(session, part.Region.At(0), Offset + Sample);
        }
        catch (MultidropException refusal) when (part != BackupPart.Parameters && EndCodes.IsAboutAddresses(refusal.Code))
        {
            return Open($"The CPU refused it with {refusal.Code:X2}. That is right if it has no such memory, or none is set up.");
        }

        var piece = await device.ReadAsync(session, part.Region.At(Offset), Sample);
        return !whole.Span.EndsWith(piece.Span)
            ? Contradicted("Two reads of the same place differ. Do not use backup, restore or the matching write.")
            : whole.Span.StartsWith(piece.Span)
            ? Open("The count is right, but the memory is too uniform to show the address.")
            : Confirmed($"A read at {part.Region.At(Offset)} matches a longer one from 0.");
    }
}
