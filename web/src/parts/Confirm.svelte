<script lang="ts">
  /** A button that asks once more before it acts. */
  const { label, question, action, large }: { label: string; question: string; action: () => void; large?: boolean } =
    $props();
  let dialog: HTMLDialogElement;
</script>

<button class={{ small: !large }} onclick={() => dialog.showModal()}>{label}</button>
<dialog bind:this={dialog} aria-label={label}>
  <form method="dialog" class="stack">
    <p>{question}</p>
    <div class="row">
      <button>Go back</button><button class="danger" onclick={action}>Yes, {label.toLowerCase()}</button>
    </div>
  </form>
</dialog>

<style>
  dialog {
    max-width: min(26rem, 92vw);
    padding: 1.2rem;
    border: 1px solid var(--line);
    border-radius: 10px;
    background: var(--card);
    color: var(--ink);
  }
  dialog::backdrop {
    background: #0009;
  }
</style>
