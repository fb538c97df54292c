using Multidrop.Simulation;

namespace Multidrop.Modbus;

/// <summary>The recorder as its serial interface shows it.</summary>
public sealed partial class LogoprintSimulator : IStationModel
{
    /// <summary>The transfers under way, each with the polls that it still answers with "not done".</summary>
    private readonly Dictionary<DataBlock, int> transfers = [];
    private long? servedAt;

    byte[]? IStationModel.Serve(int station, ReadOnlySpan<byte> pdu, SimulatorPort port)
    {
        if (station != setup.Station || isBeingConfigured)
            return null;
        var cutsTurnaround = port.KeepsTime && port.SilenceBefore < LogoprintSettings.Turnaround(setup);
        if (cutsTurnaround || (servedAt is { } last && Time.GetElapsedTime(last) < ReplyDelay))
        {
            EarlyRequests++;
            return null;
        }

        servedAt = Time.GetTimestamp();
        CatchUp();
        if (!((Function)pdu[0]).IsTableAccess())
            return Access.Refusal(pdu, ExceptionCodes.IllegalFunction);
        if (Access.Parse(pdu) is not { } access)
            return (Function)pdu[0] == Function.WriteCoil ? Access.Refusal(pdu, ExceptionCodes.IllegalValue) : null;
        if (access.Count == 0)
            return null;
        if (NotReadyRequests <= 0)
            return Serve(pdu, access);
        NotReadyRequests--;
        return Access.Refusal(pdu, RecorderErrors.NotReady);
    }

    private byte[] Serve(ReadOnlySpan<byte> pdu, Access asked)
    {
        var isBits = asked.Function.IsAboutBits();
        var shift = LogoprintSettings.Shift(setup) * (isBits && ShiftsJbusBitsByWord ? 16 : 1);
        var access = asked with { Address = asked.Address - shift };
        var (first, last) = Map.WordsUnder(isBits, access.Address, access.Count);
        if (access.Address < 0 || last >= RecorderMemory.Length || access.Count > (isBits ? Map.MostBits : Map.MostWords))
            return Access.Refusal(pdu, ExceptionCodes.IllegalAddress);
        var touched = Array.FindAll(Map.Blocks, block => first <= block.Status && block.Status <= last);
        if (access.Function.IsRead())
        {
            var reply = access.Reply(isBits ? memory.Bit : address => memory[address]);
            Array.ForEach(touched, CountPoll);
            return reply;
        }

        var words = Enumerable.Range(first, last - first + 1).ToList();
        if (!words.TrueForAll(RecorderMemory.IsWritable))
        {
            return Access.Refusal(
                pdu, words.Exists(RecorderMemory.IsCyclic) ? RecorderErrors.WriteRefused : ExceptionCodes.IllegalAddress);
        }

        for (var i = 0; i < access.Count; i++)
            memory.Set(isBits, access.Address + i, access.ValueAt(i));
        Array.ForEach(touched, BeginTransfer);
        return Access.Acknowledgement(pdu);
    }

    private void BeginTransfer(DataBlock block)
    {
        transfers.Remove(block);
        if ((memory[block.Status] & DataBlock.Requested) == 0)
            return;
        if ((memory[block.Status] & DataBlock.Finished) != 0)
            EndTransfer(block, RecorderErrors.BusyFlagLeftSet);
        else if (NotReadyPolls > 0)
            transfers[block] = NotReadyPolls;
        else
            EndTransfer(block, TransferError);
    }

    private void CountPoll(DataBlock block)
    {
        if (transfers.ContainsKey(block) && --transfers[block] == 0 && transfers.Remove(block))
            EndTransfer(block, TransferError);
    }

    private void EndTransfer(DataBlock block, int error)
    {
        var direction = memory[block.Status] & DataBlock.ToRecorder;
        (memory[block.Status], memory[block.Error]) = ((ushort)(direction | DataBlock.Finished), (ushort)error);
        if (error != 0)
            return;
        if (direction == 0)
        {
            memory.Fetch(block);
            return;
        }

        memory.Commit(block);
        if (block == Map.PrintText)
            (pending, memory[Map.PrintPending]) = (((string)memory[PrintText], Time.GetTimestamp()), 1);
    }
}
