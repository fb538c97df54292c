namespace Multidrop.History.Storage;

/// <summary>What the store has to say. It is called on the thread that writes.</summary>
internal interface IStoreListener
{
    /// <summary>News for the journal and the log.</summary>
    void Tell(string name, string message, params (string, object?)[] fields);

    /// <summary>The file is a new one, and lacks the values that the tags hold.</summary>
    void OnReplaced();

    /// <summary>The file is open for the first time. Nothing has been written to it yet.</summary>
    void OnOpened(Database database, long age);
}
