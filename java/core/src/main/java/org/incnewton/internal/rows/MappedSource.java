package org.incnewton.internal.rows;

import java.io.Serializable;
import java.util.Iterator;
import java.util.List;
import org.incnewton.internal.spi.Backend;

/** A source seen through a {@link BlockMap}, which runs wherever the blocks lie. */
record MappedSource(RowSource source, BlockMap map) implements RowSource {
  private record MappedPass<R extends Serializable>(Pass<R> pass, BlockMap map) implements Pass<R> {
    @Override
    public R over(Iterator<Block> blocks, Backend backend) {
      Iterator<Block> mapped =
          new Iterator<>() {
            @Override
            public boolean hasNext() {
              return blocks.hasNext();
            }

            @Override
            public Block next() {
              Block block = blocks.next();
              return new Block(block.id(), map.apply(block));
            }
          };
      return pass.over(mapped, backend);
    }

    @Override
    public R merge(R earlier, R later) {
      return pass.merge(earlier, later);
    }

    @Override
    public long bytes() {
      return pass.bytes();
    }
  }

  @Override
  public <R extends Serializable> R run(Pass<R> pass, Backend local) {
    return source.run(new MappedPass<>(pass, map), local);
  }

  @Override
  public long memory(Backend local) {
    return source.memory(local);
  }

  @Override
  public List<String> columnNames() {
    return source.columnNames();
  }
}
