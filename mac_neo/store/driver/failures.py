"""Turns the driver's exceptions into one line that says what to do."""

import re
import ssl
from collections.abc import Iterator

from neo4j import exceptions

from mac_neo.errors import DatabaseError

FAILURES = (exceptions.Neo4jError, exceptions.DriverError, OSError)

_OUT_OF_MEMORY = (
    "MemoryPoolOutOfMemoryError",
    "OutOfMemoryError",
    "TransactionMemoryLimit",
    "TransactionOutOfMemoryError",
)
_LOST_A_RACE = ("EntityNotFound", "EquivalentSchemaRuleAlreadyExists", "IndexAlreadyExists")
_READ_ONLY = ("Forbidden", "ForbiddenOnReadOnlyDatabase", "WriteOnReadOnlyAccessDatabase")


class TooLargeError(DatabaseError):
    """A transaction did not fit the server's memory limit. A smaller one may."""


class StatementError(DatabaseError):
    """The server found fault with a statement itself, or with the values that it met."""

    said = ""  # its own words, without their place in our statement


def may_pass(error: BaseException) -> bool:
    """Whether the same transaction may succeed if it is tried again."""
    if isinstance(error, exceptions.Neo4jError):
        return _title(error) in _LOST_A_RACE or (error.is_retryable() and _title(error) not in _OUT_OF_MEMORY)
    return isinstance(error, exceptions.ServiceUnavailable | exceptions.SessionExpired | ConnectionError)


def is_unconfirmed(error: BaseException) -> bool:
    """Whether the connection broke during a commit, which may therefore have happened."""
    return isinstance(error, exceptions.IncompleteCommit)


def explain(error: BaseException, server: str, database: str | None) -> DatabaseError:
    """Our error for the driver's. `server` is such as "Neo4j at bolt://localhost:7687"."""
    if is_unconfirmed(error):
        return DatabaseError(
            f"The connection to {server} broke during a commit. Check whether it took effect, and try again."
        )
    if isinstance(error, OSError) and error.filename:  # a socket's errors name no file
        return DatabaseError(
            f"Cannot use the file {error.filename}: {error.strerror}. Restore it, or install mac-neo again."
        )
    if not isinstance(error, exceptions.Neo4jError):
        return DatabaseError(f"Cannot reach {server}. {_connection_advice(error)}")
    title = _title(error)
    if title in _OUT_OF_MEMORY:
        return TooLargeError(
            f"The work does not fit the transaction memory of {server}. {_memory_advice(error.message or '')}"
        )
    if title == "AuthenticationRateLimit":
        return DatabaseError(
            f"{server} saw too many wrong passwords. Check NEO4J_PASSWORD, and wait a little."
        )
    if title == "CredentialsExpired":
        return DatabaseError(f"{server} wants the password changed. Change it in Neo4j Browser first.")
    if isinstance(error, exceptions.AuthError):
        return DatabaseError(
            f"{server} refused the user name or password. Check NEO4J_USERNAME and NEO4J_PASSWORD."
        )
    if title == "DatabaseNotFound":
        return DatabaseError(f"{server} has no database {database!r}. Correct NEO4J_DATABASE, or unset it.")
    said = " ".join((error.message or "").split())[:300].rstrip(".")
    if _is_system(database, said):
        return DatabaseError(
            f"The database 'system' of {server} holds its accounts and databases, and no graph. "
            "Name the one that holds yours, such as 'neo4j', in NEO4J_DATABASE or as connect's database."
        )
    if title in _READ_ONLY:
        return DatabaseError(f"{server} does not allow this: {said}. Use an account that may do it.")
    refusal = f"{server} refused the work ({title}): {said}."
    if ".Statement." in (error.code or ""):
        fault = StatementError(f"{refusal} If a fragment given to `attach` met such data, correct either.")
        fault.said = re.split(r" \(line \d+, column|: expected ", said)[0].rstrip(".")
        return fault
    return DatabaseError(f"{refusal} Try again, or see the server's log.")


def _is_system(database: str | None, said: str) -> bool:
    """Names of databases take any case. An account's home may be it too, which only the server can tell."""
    return (database or "").lower() == "system" or "can only be executed in a user database" in said


def _connection_advice(error: BaseException) -> str:
    """The driver has no public class for a failed handshake, so its words must tell."""
    causes = list(_causes(error))
    said = " ".join(map(str, causes))
    for cause in causes:
        if isinstance(cause, ssl.SSLCertVerificationError):
            return (
                f"Its TLS certificate is not trusted: {cause.verify_message.rstrip('.')}. Use the host name "
                "that it is for, name its authority's file in SSL_CERT_FILE, or accept any certificate with "
                "neo4j+ssc:// or bolt+ssc://."
            )
    if "Failed to establish encrypted connection" in said and "timed out" not in said:
        return (
            "The URI asks for TLS, and the server did not answer with it. If it has no TLS, use neo4j:// or "
            "bolt:// in NEO4J_URI."
        )
    if "incomplete handshake response" in said or (
        "Failed to read" in said and any(isinstance(cause, ConnectionResetError) for cause in causes)
    ):
        return (
            "It hung up at once, as a server that requires TLS does. Use neo4j+s:// or bolt+s:// in "
            "NEO4J_URI, with +ssc for a self-signed certificate. If it is only starting, try again."
        )
    return (
        "Start it, or correct NEO4J_URI; without that variable the embedded server is used "
        "(`mac-neo db start`)."
    )


def _causes(error: BaseException | None) -> Iterator[BaseException]:
    """With neo4j://, the failure at each address is in a group."""
    while error:
        yield error
        for member in getattr(error, "exceptions", ()):
            yield from _causes(member)
        error = error.__cause__


def _memory_advice(said: str) -> str:
    """Neo4j names the limit that was met. Only that of all databases together follows the heap."""
    if limit := re.search(r"\bdb\.memory\.transaction(\.total)?\.max\b", said):
        return f"Ask for less, or raise {limit[0]} in its neo4j.conf and restart it."
    return (
        "Ask for less, or give it more. For the embedded server, run `mac-neo db stop` and set a larger "
        "MAC_NEO_MEMORY. For your own, raise server.memory.heap.max_size, and "
        "dbms.memory.transaction.total.max if that is set."
    )


def _title(error: exceptions.Neo4jError) -> str:
    return (error.code or "").rpartition(".")[2]
