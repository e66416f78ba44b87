<script lang="ts">
  const { label, take }: { label: string; take: (file: File) => void } = $props();
  let over = $state(false);

  function choose(event: Event & { currentTarget: HTMLInputElement }) {
    const [file] = event.currentTarget.files ?? [];
    if (file) take(file);
    event.currentTarget.value = '';
  }
</script>

<label class={{ over }}>
  <span>{label}</span>
  <input
    type="file"
    onchange={choose}
    ondragenter={() => (over = true)}
    ondragleave={() => (over = false)}
    ondrop={() => (over = false)}
  />
</label>

<style>
  label {
    position: relative;
    padding: 1.1rem;
    border: 2px dashed var(--edge);
    border-radius: 8px;
    text-align: center;
    color: var(--quiet);
    font-weight: 400;
  }
  label:hover,
  label:focus-within,
  .over {
    border-color: var(--accent);
    color: var(--accent);
  }
  label:has(:focus-visible) {
    outline: 3px solid var(--accent);
    outline-offset: 2px;
  }
  input {
    position: absolute;
    inset: 0;
    width: 100%;
    height: 100%;
    opacity: 0;
    cursor: pointer;
  }
</style>
