using System.Net;
using Microsoft.Extensions.Logging;

namespace Multidrop.ModbusServer;

/// <summary>Everything that the server logs. What a client can cause at will is rationed, and no value is told.</summary>
internal sealed partial class ServerLog(ILogger logger, TimeProvider time)
{
    private const int MostComplaints = 20;

    private static readonly TimeSpan ComplaintPeriod = TimeSpan.FromMinutes(1);

    private readonly Lock gate = new();
    private long periodBegan = time.GetTimestamp();
    private int complaints;

    public void Listens(string endpoint, bool isOpenToAllWriters)
    {
        Listens(endpoint);
        if (isOpenToAllWriters)
            OpenToAllWriters(endpoint);
    }

    /// <summary>A client was turned away, or its connection was ended.</summary>
    public void Complain(IPEndPoint client, string reason)
    {
        int count;
        lock (gate)
        {
            if (time.GetElapsedTime(periodBegan) >= ComplaintPeriod)
            {
                periodBegan = time.GetTimestamp();
                complaints = 0;
            }

            complaints = Math.Min(complaints + 1, MostComplaints + 2);
            count = complaints;
        }

        if (count <= MostComplaints)
            Complaint(client, reason);
        else if (count == MostComplaints + 1)
            TooManyComplaints();
    }

    [LoggerMessage(205, LogLevel.Warning,
        "Modbus client {Client} may not write to unit {Unit} with function {Function}, and gets exception {Code}. {Reason}")]
    public partial void WriteRefused(IPEndPoint client, int unit, int function, int code, string reason);

    [LoggerMessage(206, LogLevel.Warning,
        "The value of {Tag} does not fit {Address} of unit {Unit}, and counts as bad while that is so. " +
        "Map it to a larger type; for fractions, give the entry a scale.")]
    public partial void DoesNotFit(string tag, string address, int unit);

    [LoggerMessage(207, LogLevel.Error, "The server has failed on a request of Modbus client {Client}, and ends its connection.")]
    public partial void Failed(Exception cause, IPEndPoint client);

    [LoggerMessage(201, LogLevel.Information, "The Modbus server listens on {Endpoint}.")]
    private partial void Listens(string endpoint);

    [LoggerMessage(202, LogLevel.Warning, "Whoever reaches {Endpoint} can write, since Modbus has no login. Name the writers.")]
    private partial void OpenToAllWriters(string endpoint);

    [LoggerMessage(203, LogLevel.Warning, "Modbus client {Client}: {Reason}")]
    private partial void Complaint(IPEndPoint client, string reason);

    [LoggerMessage(204, LogLevel.Warning, "More complaints about Modbus clients are left out for up to a minute.")]
    private partial void TooManyComplaints();
}
