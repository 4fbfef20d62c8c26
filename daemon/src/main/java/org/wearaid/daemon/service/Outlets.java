package org.wearaid.daemon.service;

import java.nio.file.Path;
import org.jspecify.annotations.Nullable;
import org.wearaid.nbd.Endpoint;

/**
 * Where the operator wants an array served. With neither NBD nor FUSE, it is NBD at a private
 * socket.
 */
public record Outlets(
    @Nullable NbdAccess nbd, @Nullable Path fuseFolder, Endpoint.@Nullable Tcp metrics) {}
